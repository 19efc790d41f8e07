package io.mirrormap.cli.demo;

import static java.util.Objects.requireNonNull;

import io.mirrormap.cli.demo.DemoHost.Quote;
import io.mirrormap.cli.terminal.Table;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.MapConfig;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The story of {@code mirrormap demo}. It keeps its own record of what every host should end up with. */
final class MirroredDemo {
    private static final String MAP = "fx";
    private static final int FORWARDS = 10_000;
    private static final int TICKS = 50_000;
    private static final int AUDIT_RECORDS = 4;

    private final Stage stage;
    private final Narrator narrator;
    private final List<DemoHost> hosts;
    private final DemoHost london;
    private final DemoHost paris;
    private final DemoHost tokyo;
    private final Map<String, Quote> expected = new HashMap<>();

    private MirroredDemo(Stage stage, Narrator narrator, List<DemoHost> hosts) {
        this.stage = stage;
        this.narrator = narrator;
        this.hosts = hosts;
        this.london = hosts.get(0);
        this.paris = hosts.get(1);
        this.tokyo = hosts.get(2);
    }

    /** Plays the story, and says whether the hosts ended up equal. */
    static boolean play(Stage stage, Narrator narrator) throws IOException {
        narrator.step("Three hosts start from config/cluster.yaml, each a process with its own map file.");
        Path file = stage.folder().resolve("cluster.yaml");
        ClusterConfig config = onFreePorts(stage, file);
        MapConfig map = config.map(MAP);
        List<DemoHost> hosts = config.hosts().stream()
                .map(host -> new DemoHost(stage, file, host, onStage(stage, map.file(host.hostId()))))
                .toList();
        try {
            MirroredDemo demo = new MirroredDemo(stage, narrator, hosts);
            demo.start();
            demo.writeEverywhere();
            demo.readFromSibling();
            demo.killTokyo();
            demo.conflict();
            boolean equal = demo.bringTokyoBack();
            if (equal && map.enableReplicationLogging()) {
                demo.showAuditLog(onStage(
                        stage, map.logDirectory(config.hosts().get(0).hostId()).orElseThrow()));
            }
            return demo.compare();
        } finally {
            hosts.forEach(DemoHost::close);
        }
    }

    /** Ports of its own also keep the demo apart from any node that the user has started from the same file. */
    private static ClusterConfig onFreePorts(Stage stage, Path file) throws IOException {
        try (InputStream packed = requireNonNull(MirroredDemo.class.getResourceAsStream("cluster.yaml"))) {
            Files.copy(packed, file);
        }
        ClusterConfig usual = ClusterConfig.load(file, Map.of());
        ClusterConfig.Builder moved = usual.toBuilder();
        for (HostConfig host : usual.hosts()) {
            moved.host(host.name(), host.hostId(), stage.freeAddress());
        }
        ClusterConfig config = moved.build();
        Files.writeString(file, config.toYaml());
        return config;
    }

    /** The config resolves folders against our working directory, and the nodes resolve them against the stage. */
    private static Path onStage(Stage stage, Path path) {
        return stage.folder().resolve(Path.of("").toAbsolutePath().relativize(path));
    }

    private void start() {
        Table table = new Table();
        for (DemoHost host : hosts) {
            host.attach();
            table.row(host.name(), "pid " + host.node().pid(), host.address(), host.file());
        }
        narrator.show(table);
    }

    private void writeEverywhere() {
        narrator.step("Each host takes a quote, and all three get them all.");
        write(london, "GBP/USD", new Quote("LXN", 1.34215));
        write(paris, "EUR/USD", new Quote("PAR", 1.16337));
        write(tokyo, "USD/JPY", new Quote("TKY", 151.204));
        Patience.until("the quotes to reach every host", () -> hosts.stream().allMatch(this::isUpToDate));
        show("GBP/USD", "EUR/USD", "USD/JPY");
    }

    private void readFromSibling() {
        narrator.step("Another process on " + paris.name() + " reads through shared memory, with no network.");
        narrator.say("$ mirrormap get " + paris.file() + " USD/JPY");
        narrator.say(stage.start("get", paris.file().toString(), "USD/JPY").awaitResult());
    }

    private void killTokyo() {
        narrator.step("The node of " + tokyo.name() + " is killed with SIGKILL. The others carry on.");
        tokyo.node().kill();
        for (int tick = 0; tick < TICKS; tick++) {
            write(london, "EUR/USD+" + tick % FORWARDS + "d", new Quote("LXN", (116_337 + tick) / 1e5));
        }
        paris.map().remove("GBP/USD");
        expected.remove("GBP/USD");
        narrator.say(london.name() + " writes " + Text.count(TICKS) + " ticks to " + Text.count(FORWARDS)
                + " forward rates, and " + paris.name() + " removes GBP/USD.");
        Patience.until("the ticks to reach " + paris.name(), () -> isUpToDate(london) && isUpToDate(paris));
    }

    private void conflict() {
        narrator.step("A conflict: cut off, " + tokyo.name() + " still takes a write to EUR/USD, just after "
                + london.name() + " has.");
        Quote older = new Quote("LXN", 1.16341);
        write(london, "EUR/USD", older);
        Patience.until(
                "the quote to reach " + paris.name(),
                () -> older.equals(paris.map().get("EUR/USD")));
        write(tokyo, "EUR/USD", new Quote("TKY", 1.16352));
        show("GBP/USD", "EUR/USD");
    }

    private boolean bringTokyoBack() {
        narrator.step("The node of " + tokyo.name() + " returns and catches up. The newer quote wins everywhere.");
        tokyo.restart();
        long startNs = System.nanoTime();
        boolean converged =
                Patience.holdsWithin(Patience.LIMIT, () -> hosts.stream().allMatch(this::isUpToDate));
        show("GBP/USD", "EUR/USD");
        narrator.say((converged ? "The hosts converged " : "The hosts had not converged ")
                + Text.duration(Duration.ofNanos(System.nanoTime() - startNs)) + " after its start.");
        return converged;
    }

    private void showAuditLog(Path logs) {
        narrator.step("The audit log of " + london.name() + " holds what it sent to its peers.");
        String[] command = {
            "audit", stage.folder().relativize(logs).toString(), "--key", "GBP/USD", "--limit", "" + AUDIT_RECORDS
        };
        narrator.say("$ mirrormap " + String.join(" ", command));
        narrator.say(stage.start(command).awaitResult());
    }

    private boolean compare() {
        narrator.step("Every entry of every host is compared with what was written.");
        List<String> different = hosts.stream()
                .filter(host -> !new HashMap<>(host.map()).equals(expected))
                .map(DemoHost::name)
                .toList();
        narrator.say(
                different.isEmpty()
                        ? "The three maps are equal: " + Text.entries(expected.size()) + " each."
                        : "FAILED: the map differs on " + String.join(" and ", different) + ".");
        return different.isEmpty();
    }

    private void write(DemoHost host, String pair, Quote quote) {
        host.map().set(pair, quote);
        expected.put(pair, quote);
    }

    private boolean isUpToDate(DemoHost host) {
        return host.map().size() == expected.size()
                && expected.entrySet().stream()
                        .allMatch(entry -> entry.getValue().equals(host.map().get(entry.getKey())));
    }

    private void show(String... pairs) {
        Table table = new Table().row("", london.name(), paris.name(), tokyo.name());
        for (String pair : pairs) {
            table.row(pair, quote(london, pair), quote(paris, pair), quote(tokyo, pair));
        }
        narrator.show(table);
    }

    private static String quote(DemoHost host, String pair) {
        return Objects.toString(host.map().get(pair), "-");
    }
}

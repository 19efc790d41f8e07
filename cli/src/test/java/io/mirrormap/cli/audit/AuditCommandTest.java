package io.mirrormap.cli.audit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.cli.Cli;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AuditCommandTest {
    private record Quote(String venue, double bid) {}

    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final String HOSTILE = "two\nlines\033[2J";

    @TempDir
    static Path folder;

    private static ClusterNode one;
    private static ClusterNode two;
    private static Path logs;
    private static Instant afterTheFirstPut;

    @BeforeAll
    static void sendSomeEntries() throws IOException {
        logs = folder.resolve("logs");
        ClusterConfig config;
        try (ServerSocket a = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                ServerSocket b = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            config = ClusterConfig.builder()
                    .host("one", 1, "127.0.0.1:" + a.getLocalPort())
                    .host("two", 2, "127.0.0.1:" + b.getLocalPort())
                    .map(logged("fx"))
                    .map(logged("counts"))
                    .build();
        }
        one = ClusterNode.start(config, 1);
        two = ClusterNode.start(config, 2);
        MirrorMap<String, Quote> fx = one.map("fx", String.class, Quote.class);
        fx.set("EUR/USD", new Quote("LXN", 1.5));
        assertThat(one.awaitReplicated(PATIENCE)).isTrue();
        afterTheFirstPut = Instant.now();
        fx.set(HOSTILE, new Quote(null, 2), Duration.ofDays(1));
        fx.delete("EUR/USD");
        two.map("counts", Long.class, Long.class).set(7L, 8L);
        assertThat(one.awaitReplicated(PATIENCE) && two.awaitReplicated(PATIENCE))
                .isTrue();
    }

    @AfterAll
    static void stop() {
        one.close();
        two.close();
    }

    @Test
    void recordsAreDecodedWithoutTheirClassOneToALine() {
        assertThat(audit("--map", "fx", "--peer", "2"))
                .hasLineCount(3)
                .contains("  fx  1 -> 2  ", "put EUR/USD = {\"venue\":\"LXN\",\"bid\":1.5}", "remove EUR/USD")
                .contains("put two\\nlines\\u001b[2J = ", "  expires 2")
                .doesNotContain("\033");
    }

    @Test
    void jsonHasEveryField() {
        assertThat(audit("--json", "--key", "EUR/USD", "--limit", "1").replaceAll("\\d{4}-[-\\d]+T[\\d:.]+Z", "T"))
                .matches(
                        "\\Q{\"time\":\"T\",\"map\":\"fx\",\"hostId\":1,\"type\":\"put\",\"targetHostId\":2,\"reason\":\"\\E"
                                + "(live|first-copy)\\Q\",\"originHostId\":1,\"stamp\":\"T\",\"key\":\"EUR/USD\","
                                + "\"value\":{\"venue\":\"LXN\",\"bid\":1.5}}\\E\n");
    }

    @Test
    void jsonNamesAnExpiryAsADumpDoes() {
        assertThat(audit("--json", "--key", HOSTILE, "--map", "fx")).contains(",\"expires\":\"2");
    }

    @Test
    void damageIsNamedAndTheRestIsShownOrReplayed() throws IOException {
        Path damaged = Files.createDirectory(folder.resolve("damaged"));
        try (DirectoryStream<Path> files = Files.newDirectoryStream(logs.resolve("1"), "*.cq4")) {
            for (Path file : files) {
                try (InputStream in = Files.newInputStream(file)) {
                    String start = new String(in.readNBytes(1 << 20), ISO_8859_1);
                    Files.writeString(damaged.resolve(file.getFileName()), start.replace("LXN", "LXM"), ISO_8859_1);
                }
            }
        }

        Cli shown = Cli.run("audit", damaged, "--map", "fx");
        Cli replayed = Cli.run("audit", damaged, "--map", "fx", "--replay", folder.resolve("rest.mirror"));

        assertThat(shown.out()).hasLineCount(2).doesNotContain("LX");
        assertThat(replayed.out()).contains("2 events");
        assertThat(List.of(shown, replayed)).allSatisfy(run -> {
            assertThat(run.exit()).isOne();
            assertThat(run.err()).hasLineCount(1).contains(damaged.toString(), "that part is left out");
        });
    }

    @Test
    void filtersPickByKeyPeerAndTime() {
        assertThat(audit("--key", "EUR/USD", "--peer", "2")).hasLineCount(2);
        assertThat(audit("--key", "007")).hasLineCount(1).contains("put 7 = 8");
        assertThat(audit("--peer", "1")).contains("put 7 = 8").doesNotContain("-> 2");
        assertThat(audit("--until", afterTheFirstPut.toString()))
                .hasLineCount(1)
                .contains("put EUR/USD");
        assertThat(audit("--from", afterTheFirstPut.toString(), "--peer", "2")).hasLineCount(2);
        assertThat(audit("--from", "1h", "--peer", "2")).hasLineCount(3);
        assertThat(audit("--until", "2001-01-01")).isEmpty();
    }

    @Test
    void timesAreUtcUnlessTheyHaveAnOffset() {
        Moments moments = new Moments();

        assertThat(moments.convert("2026-03-01")).isEqualTo("2026-03-01T00:00:00Z");
        assertThat(moments.convert("2026-03-01 12:30")).isEqualTo("2026-03-01T12:30:00Z");
        assertThat(moments.convert("2026-03-01T12:30:15.5+02:00")).isEqualTo("2026-03-01T10:30:15.5Z");
    }

    @Test
    void followShowsWhatIsSentLater() throws Exception {
        CompletableFuture<String> shown = new CompletableFuture<>();
        Thread follower = new Thread(() -> shown.complete(audit("--follow", "--key", "99", "--limit", "1")));
        follower.setDaemon(true);
        follower.start();
        Awaitility.await().atMost(PATIENCE).until(() -> follower.getState() == Thread.State.TIMED_WAITING);
        two.map("counts", Long.class, Long.class).set(99L, 1L);

        assertThat(shown.get(PATIENCE.toSeconds(), TimeUnit.SECONDS)).contains("put 99 = 1");
    }

    @Test
    void replayRebuildsTheMapAsItWasAtATime() {
        Path file = folder.resolve("earlier.mirror");

        assertThat(audit("--until", afterTheFirstPut.toString(), "--replay", file.toString()))
                .contains("1 event", "1 entry");
        try (MirrorMap<String, Quote> earlier =
                MirrorMap.builder(String.class, Quote.class).open(file)) {
            assertThat(earlier).containsOnlyKeys("EUR/USD").containsValue(new Quote("LXN", 1.5));
        }
    }

    @Test
    void aMistakeGetsOneLineWithTheCure() {
        Path file = folder.resolve("never.mirror");

        assertThat(Cli.run("audit", folder.resolve("data")).failed()).contains("enableReplicationLogging");
        assertThat(Cli.run("audit", logs, "--map", "FX").failed()).contains("it has counts, fx");
        assertThat(Cli.run("audit", logs, "--map", "counts", "--key", "x").failed())
                .contains("whole number");
        assertThat(Cli.run("audit", logs, "--from", "noon").failed()).contains("is not a time");
        assertThat(Cli.run("audit", logs, "--from", "1m", "--until", "2m").failed())
                .contains("is after");
        assertThat(Cli.run("audit", logs, "--replay", file).failed()).contains("one map", "--map");
        assertThat(Cli.run("audit", logs, "--replay", file, "--follow").failed())
                .contains("cannot be combined");
        assertThat(file).doesNotExist();
    }

    private static MapConfig logged(String name) {
        return MapConfig.builder(name)
                .mapFileDataDirectory(folder.resolve("data/$hostId").toString())
                .mapLogDirectory(logs.resolve("$hostId").toString())
                .enableReplicationLogging(true)
                .build();
    }

    private static String audit(String... options) {
        Object[] arguments = new Object[options.length + 2];
        arguments[0] = "audit";
        arguments[1] = logs;
        System.arraycopy(options, 0, arguments, 2, options.length);
        return Cli.run(arguments).succeeded();
    }
}

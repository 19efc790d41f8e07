package io.mirrormap.cli.demo;

import io.mirrormap.cli.cluster.StatusCommand;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.PartitionClient;
import io.mirrormap.partition.PartitionUnavailableException;
import io.mirrormap.partition.PartitionedMap;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.MapConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Three hosts share a partitioned map; one is killed, a fourth joins, and every key is read back. */
final class PartitionedDemo {
    private static final List<String> NAMES = List.of("london", "paris", "tokyo");
    private static final int ORDERS = 50_000;
    private static final int VICTIM = 2;

    private final Stage stage;
    private final Narrator narrator;
    private final Map<String, String> expected = new HashMap<>();

    PartitionedDemo(Stage stage, Narrator narrator) {
        this.stage = stage;
        this.narrator = narrator;
    }

    /** Returns whether every key came through. */
    boolean play() throws IOException {
        narrator.step("Start three hosts, each a process. Map \"orders\" keeps every key on two of them.");
        ClusterConfig.Builder hosts = ClusterConfig.builder()
                .name("demo")
                .map(MapConfig.builder("orders")
                        .replicationFactor(2)
                        .acknowledgementTimeout(Patience.LIMIT)
                        .build());
        for (String name : NAMES) {
            hosts.host(host(name, NAMES.indexOf(name) + 1).build());
        }
        ClusterConfig config = hosts.build();
        Path file = Files.writeString(stage.folder().resolve("cluster.yaml"), config.toYaml());
        List<ChildProcess> nodes = new ArrayList<>();
        config.hosts().forEach(host -> nodes.add(stage.startNode(file, host.hostId())));
        nodes.forEach(node -> node.awaitOutput(Stage.NODE_READY));
        try (PartitionClient client = connect(config)) {
            settle(client, NAMES.size());
            PartitionedMap<String, String> orders = client.map("orders", String.class, String.class);
            load(orders);
            kill(nodes.get(VICTIM - 1), orders);
            narrator.say("Its copies are rebuilt on the other two:");
            settle(client, NAMES.size() - 1);
            addFourthHost(config);
            settle(client, NAMES.size());
            return check(orders);
        }
    }

    /** On a busy machine the first election can take longer than a client waits. */
    private static PartitionClient connect(ClusterConfig config) {
        for (long startNs = System.nanoTime(); ; ) {
            try {
                return PartitionClient.connect(config);
            } catch (PartitionUnavailableException e) {
                if (System.nanoTime() - startNs > Patience.LIMIT.toNanos()) {
                    throw e;
                }
            }
        }
    }

    private void load(PartitionedMap<String, String> orders) {
        narrator.step("Load " + Text.count(ORDERS) + " orders through a client that stores nothing.");
        for (int i = 0; i < ORDERS; i++) {
            expected.put("order-" + i, "buy " + (1 + i % 97) + " lots");
        }
        long startNs = System.nanoTime();
        orders.putAll(expected);
        narrator.say("Each was on its primary and its backup when acknowledged; that took " + since(startNs) + ".");
    }

    private void kill(ChildProcess victim, PartitionedMap<String, String> orders) {
        String key = expected.keySet().stream()
                .filter(candidate -> orders.owners(candidate).primary() == VICTIM)
                .findFirst()
                .orElseThrow();
        narrator.step("Kill " + NAMES.get(VICTIM - 1) + ", the primary of " + key + ", and write that key at once.");
        long startNs = System.nanoTime();
        victim.kill();
        expected.put(key, "cancelled");
        String old = orders.put(key, "cancelled");
        narrator.say("The put returned \"" + old + "\" after " + since(startNs) + ", from the promoted backup, "
                + NAMES.get(orders.owners(key).primary() - 1) + ".");
    }

    private void addFourthHost(ClusterConfig config) throws IOException {
        narrator.step("Start a fourth host, sydney, and run: mirrormap cluster join --config grown.yaml --host 4");
        ClusterConfig grown =
                config.toBuilder().host(host("sydney", 4).spare(true).build()).build();
        Path file = Files.writeString(stage.folder().resolve("grown.yaml"), grown.toYaml());
        stage.startNode(file, 4).awaitOutput(Stage.NODE_READY);
        narrator.say(stage.start("cluster", "join", "--config", file.toString(), "--host", "4")
                .awaitResult());
    }

    private boolean check(PartitionedMap<String, String> orders) {
        narrator.step("Read every key back.");
        Map<String, String> found = new HashMap<>(orders);
        long intact = expected.entrySet().stream()
                .filter(order -> order.getValue().equals(found.get(order.getKey())))
                .count();
        narrator.say(Text.count(intact) + " of " + Text.count(expected.size()) + " keys are intact"
                + (found.size() > intact ? ", and " + Text.count(found.size() - intact) + " are wrong." : "."));
        return found.equals(expected);
    }

    private void settle(PartitionClient client, int runningHosts) {
        Patience.until("the slots to settle on " + runningHosts + " hosts", () -> {
            ClusterStatus status = client.status();
            long up = status.hosts().stream()
                    .filter(host -> host.state() == ClusterStatus.State.UP)
                    .count();
            return up == runningHosts && !status.slots().isEmpty() && status.unsettledSlots() == 0;
        });
        narrator.show(StatusCommand.hosts(client.status()));
    }

    private HostConfig.Builder host(String name, int hostId) {
        return HostConfig.builder(name, hostId, stage.freeAddress()).consensusUri(stage.freeAddress());
    }

    private static String since(long startNs) {
        return Text.duration(Duration.ofNanos(System.nanoTime() - startNs));
    }
}

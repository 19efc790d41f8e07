package io.mirrormap.partition.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.partition.Configs;
import io.mirrormap.partition.Migration;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.config.ReplicationConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import javax.tools.ToolProvider;
import org.apache.ratis.util.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real processes under load, on the default time-outs, through kills, pauses, cut links and lost disks. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs SIGSTOP")
@Execution(ExecutionMode.SAME_THREAD)
class FaultsTest {
    enum Fault {
        KILL,
        RESTART_AT_ONCE,
        PAUSE,
        STOP,
        PARTITION,
        CUT_ORDINARY_LINKS,
        CUT_CONSENSUS,
        BREAK_LINKS,
        KILL_ALL,
        WIPE
    }

    enum Victim {
        SOURCE,
        TARGET,
        LEADER
    }

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void historiesStayLinearizableThroughAKilledMoveAPauseAndAPartition() throws Exception {
        try (Processes cluster = processes(withSpare(2))) {
            cluster.startAll();
            Map<String, Long> data = load(cluster);
            killDuringMove(cluster, Migration.Stage.COPY, Victim.SOURCE);
            inflict(cluster, Fault.PAUSE, 2);
            inflict(cluster, Fault.PARTITION, 3);
            assertThat(cluster.violations()).isEmpty();
            assertThat(cluster.contents()).containsAllEntriesOf(data);
        }
    }

    @Tag("soak")
    @ParameterizedTest
    @EnumSource
    void aKillInAnyStageOfAMoveLosesNoAcknowledgedWrite(Victim victim) throws Exception {
        try (Processes cluster = processes(withSpare(2))) {
            cluster.startAll();
            Map<String, Long> data = load(cluster);
            for (Migration.Stage stage : EnumSet.complementOf(EnumSet.of(Migration.Stage.DONE))) {
                killDuringMove(cluster, stage, victim);
                assertThat(cluster.contents()).containsAllEntriesOf(data);
            }
            assertThat(cluster.violations()).isEmpty();
        }
    }

    @Tag("soak")
    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void historiesStayLinearizableThroughEveryFault(int copies) throws Exception {
        try (Processes cluster = processes(threeHosts(Configs.map("m", folder, copies)))) {
            cluster.startAll();
            Random random = new Random(copies);
            for (Fault fault : Fault.values()) {
                inflict(cluster, fault, cluster.leader());
                inflict(cluster, fault, 1 + (cluster.leader() + random.nextInt(2)) % 3);
            }
            assertThat(cluster.violations()).isEmpty();
        }
    }

    @Tag("soak")
    @Test
    void withoutTheEpochCheckTheyAreNot() throws Exception {
        Path source = Files.writeString(folder.resolve("Epochs.java"), """
                package io.mirrormap.partition.slot;
                final class Epochs {
                    static boolean isCurrent(long offered, long known) { return true; }
                }
                """);
        String patches = Files.createDirectory(folder.resolve("patches")).toString();
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, "-d", patches, source.toString()))
                .isZero();
        // A link that timed out would take its held messages with it.
        ReplicationConfig patient =
                ReplicationConfig.builder().peerTimeout(Configs.PATIENCE).build();
        try (Processes cluster =
                processes(threeHosts(Configs.map("m", folder, 2)).replication(patient))) {
            cluster.startAll();
            long trapped = 0;
            for (int round = 0; round < 5 && trapped == 0; round++) {
                trapped = Partition.inflict(cluster, 1, cluster.allLinks());
                cluster.settle();
            }
            assertThat(trapped).isPositive();
            assertThat(cluster.violations())
                    .filteredOn(stuck -> stuck.key().startsWith("late"))
                    .hasSize((int) trapped);
        }
    }

    /** Timed, so it wants an idle machine. */
    @Tag("soak")
    @Test
    void writesResumeWithinFiveSecondsOfAPrimarysDeath() throws Exception {
        try (Processes cluster = processes(threeHosts(Configs.map("m", folder, 2)))) {
            cluster.startAll();
            load(cluster);
            for (int round = 0; round < 8; round++) {
                boolean leads = round % 2 == 0;
                boolean clean = round >= 6;
                int victim = leads ? cluster.leader() : 1 + cluster.leader() % 3;
                Map<String, Long> itsKeys = new HashMap<>();
                IntStream.range(0, 2000)
                        .mapToObj(i -> "probe" + i)
                        .filter(key -> cluster.map.owners(key).primary() == victim)
                        .forEach(key -> itsKeys.put(key, 1L));
                long startNs = System.nanoTime();
                if (clean) {
                    cluster.stop(victim);
                } else {
                    cluster.kill(victim);
                }
                cluster.map.putAll(itsKeys);
                Duration outage = Duration.ofNanos(System.nanoTime() - startNs);
                System.out.printf(
                        "writes resumed after %d ms (leader: %b, clean stop: %b)%n", outage.toMillis(), leads, clean);
                assertThat(outage)
                        .isLessThan(clean ? cluster.config.replication().failureTimeout() : Duration.ofSeconds(5));
                cluster.start(victim);
                cluster.settle();
            }
        }
    }

    private static void inflict(Processes cluster, Fault fault, int host) throws Exception {
        long startNs = System.nanoTime();
        switch (fault) {
            case KILL -> {
                cluster.kill(host);
                cluster.awaitReplaced(host);
                cluster.start(host);
            }
            case RESTART_AT_ONCE -> {
                long revision = cluster.client.status().revision();
                cluster.kill(host);
                cluster.start(host);
                cluster.awaitStatus(status -> status.revision() > revision);
            }
            case PAUSE -> {
                cluster.signal("STOP", host);
                cluster.awaitReplaced(host);
                cluster.signal("CONT", host);
            }
            case STOP -> {
                cluster.stop(host);
                cluster.awaitReplaced(host);
                cluster.start(host);
            }
            case PARTITION -> Partition.inflict(cluster, host, cluster.allLinks());
            case CUT_ORDINARY_LINKS -> Partition.inflict(cluster, host, cluster.ordinaryLinks);
            case CUT_CONSENSUS -> {
                cluster.consensusLinks.forEach(link -> link.stall(host));
                cluster.awaitStatus(status -> status.leader() != 0 && status.leader() != host);
                cluster.client.pauseMigration();
                cluster.client.resumeMigration();
                cluster.consensusLinks.forEach(Proxy::release);
            }
            case BREAK_LINKS -> {
                for (int i = 0; i < 5; i++) {
                    cluster.allLinks().forEach(link -> link.breakConnections(host));
                    cluster.contents();
                }
            }
            case KILL_ALL -> {
                long revision = cluster.client.status().revision();
                List<Integer> hosts = List.of(host, 1 + host % 3, 1 + (host + 1) % 3);
                hosts.forEach(cluster::kill);
                for (int each : hosts) {
                    cluster.start(each);
                }
                // Each host's new run is a revision.
                cluster.awaitStatus(status -> status.revision() >= revision + hosts.size());
                cluster.contents();
            }
            case WIPE -> {
                cluster.kill(host);
                FileUtils.deleteFully(cluster.dataFolder(host));
                cluster.start(host);
                cluster.awaitConsensusLog(host);
            }
        }
        cluster.settle();
        System.out.printf("%s of host %d: over after %d ms%n", fault, host, (System.nanoTime() - startNs) / 1_000_000);
    }

    /** Moves slots to or from the fourth host, whichever it is time for, and kills a host at that stage of a move. */
    private static void killDuringMove(Processes cluster, Migration.Stage stage, Victim victim) throws Exception {
        int leader = cluster.leader();
        boolean joined = cluster.client.status().slots().stream()
                .anyMatch(slot -> slot.inSync().contains(4));
        cluster.client.pauseMigration();
        if (joined) {
            cluster.client.drain(4);
        } else {
            cluster.client.join(cluster.config.host(4));
        }
        cluster.awaitStatus(status -> status.unsettledSlots() > 0);
        cluster.orderAll("hold " + stage);
        CompletableFuture<Void> resumed = CompletableFuture.runAsync(cluster.client::resumeMigration);
        String[] held = cluster.holds
                .poll(Configs.PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .split(" ");
        int host = victim == Victim.LEADER ? leader : Integer.parseInt(held[victim == Victim.SOURCE ? 1 : 2]);
        cluster.kill(host);
        cluster.orderAll("go");
        cluster.holds.clear();
        System.out.printf(
                "%s of a move from %s to %s: killed the %s, host %d%n", stage, held[1], held[2], victim, host);
        resumed.join();
        cluster.awaitDeposed(host);
        cluster.start(host);
        cluster.orderAll("report");
        cluster.settle();
    }

    private static Map<String, Long> load(Processes cluster) {
        Map<String, Long> data = new HashMap<>();
        IntStream.range(0, 10_000).forEach(i -> data.put("loaded" + i, (long) i));
        await().atMost(Configs.PATIENCE).ignoreExceptions().untilAsserted(() -> cluster.map.putAll(data));
        return data;
    }

    private Processes processes(ClusterConfig.Builder config) throws IOException {
        return new Processes(config.build(), folder, folder.resolve("patches"));
    }

    private ClusterConfig.Builder withSpare(int copies) {
        return threeHosts(Configs.map("m", folder, copies).migrationChunkEntries(20))
                .host(Configs.host(4).spare(true).build());
    }

    private static ClusterConfig.Builder threeHosts(MapConfig.Builder map) {
        return ClusterConfig.builder()
                .host(Configs.voter(1))
                .host(Configs.voter(2))
                .host(Configs.voter(3))
                .map(map.build());
    }
}

package io.mirrormap.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.partition.Migration.Stage;
import io.mirrormap.partition.history.Linearizability;
import io.mirrormap.partition.history.Workload;
import io.mirrormap.replication.config.HostConfig;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MigrationTest {
    @TempDir
    Path folder;

    @Test
    void aHostThatNoOtherConfigListsJoinsAndAnotherIsDrainedUnderLoad() throws IOException {
        Map<String, Long> data = LocalCluster.sample(10_000);
        Queue<Migration> events = new ConcurrentLinkedQueue<>();
        try (LocalCluster cluster = LocalCluster.started(LocalCluster.threeHosts(Configs.map("m", folder, 2)
                .acknowledgementTimeout(Configs.PATIENCE)
                .migrationChunkEntries(10)))) {
            PartitionedMap<String, Long> map = cluster.map(2, "m");
            map.putAll(data);
            cluster.settle();
            IntStream.rangeClosed(1, 3).forEach(host -> cluster.at(host).onMigration(Runnable::run, events::add));
            HostConfig fourth = Configs.voter(4).toBuilder().spare(true).build();
            try (Workload load = new Workload(map, folder, 3)) {
                cluster.at(1).pauseMigration();
                cluster.start(cluster.config.toBuilder().host(fourth).build(), 4);
                cluster.at(2).join(fourth);
                cluster.awaitStatus(
                        1,
                        status -> status.hosts().size() == 4
                                && status.hosts().get(3).voter());
                assertThat(cluster.at(1).status().unsettledSlots()).isPositive();
                assertThat(cluster.map(4, "m").statistics().entries()).isZero();

                cluster.at(4).resumeMigration();
                cluster.settle();
                assertOnlyItsSlotsMovedInStages(events, cluster.at(1).status());

                cluster.at(3).drain(1);
                cluster.awaitStatus(2, status -> status.hosts().get(0).state() == ClusterStatus.State.DRAINED);
                await().atMost(Configs.PATIENCE)
                        .until(() -> cluster.map(1, "m").statistics().entries() == 0);
                assertThat(events).anyMatch(event -> event.stage() == Stage.CLEANUP && event.source() == 1);

                // The three that are left make a cluster of their own, which outlives one more.
                cluster.stop(1, 3);
                cluster.settle();
            }
            assertThat(new HashMap<>(cluster.map(4, "m"))).containsAllEntriesOf(data);
        }
        assertThat(Linearizability.violations(Workload.read(folder))).isEmpty();
    }

    private static void assertOnlyItsSlotsMovedInStages(Queue<Migration> events, ClusterStatus status) {
        List<Migration> arrivals =
                events.stream().filter(event -> event.target() == 4).toList();
        assertThat(arrivals)
                .allMatch(event -> status.slots().get(event.slot()).inSync().contains(4));
        List<Migration> oneSlot = arrivals.stream()
                .filter(event -> event.slot() == arrivals.get(0).slot() && event.stage() != Stage.CLEANUP)
                .toList();
        assertThat(oneSlot.stream().map(Migration::stage).distinct())
                .containsExactly(Stage.PREPARE, Stage.COPY, Stage.VERIFY, Stage.COMMIT, Stage.DONE);
        assertThat(oneSlot.stream().map(Migration::entriesCopied)).contains(10L, 20L);
    }
}

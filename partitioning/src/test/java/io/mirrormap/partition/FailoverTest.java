package io.mirrormap.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mirrormap.MirrorMap;
import io.mirrormap.replication.config.MapConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.ratis.util.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Hosts stop, return, and lose their files. */
@Execution(ExecutionMode.SAME_THREAD)
class FailoverTest {
    @TempDir
    Path folder;

    private final Map<String, Long> data = LocalCluster.sample(2000);

    @Test
    void aReturningHostIsOverwrittenAndTheTableOutlivesTheWholeCluster() {
        try (LocalCluster cluster =
                LocalCluster.started(LocalCluster.threeHosts(patient("two", 2), patient("three", 3)))) {
            cluster.map(1, "two").putAll(data);
            cluster.map(1, "three").putAll(data);
            cluster.stop(3);
            for (Map<String, Long> map : List.of(cluster.map(1, "two"), cluster.map(2, "three"), data)) {
                for (int i = 0; i < 500; i++) {
                    assertThat(map.remove("key" + i)).isEqualTo(i);
                    map.put("key" + (i + 500), -1L);
                }
            }
            cluster.settle().start(3).settle();
            try (MirrorMap<String, Long> file = MirrorMap.builder(String.class, Long.class)
                    .open(cluster.config.map("three").file(3))) {
                assertThat(file).isEqualTo(data);
            }

            long revision = cluster.at(1).status().revision();
            cluster.stop(1, 2, 3);
            cluster.start(2, 3).settle();
            assertThat(cluster.at(3).status().revision()).isGreaterThan(revision);
            assertThat(new HashMap<>(cluster.map(3, "two"))).isEqualTo(data);
            assertThat(new HashMap<>(cluster.map(2, "three"))).isEqualTo(data);
        }
    }

    @Test
    void whatCannotBeServedIsRefusedWithTheReason() {
        MapConfig.Builder strict = quick("strict", 3).onBackupFailure(MapConfig.OnBackupFailure.REFUSE);
        try (LocalCluster cluster = LocalCluster.started(LocalCluster.threeHosts(quick("single", 1), strict))) {
            PartitionedMap<String, Long> single = cluster.map(1, "single");
            eventually(() -> single.putAll(data));
            eventually(() -> cluster.map(1, "strict").put("k", 1L));
            String onOne = keyOn(single, 1);
            String onThree = keyOn(single, 3);

            cluster.stop(3);
            cluster.awaitStatus(
                    1,
                    status -> status.slots().stream()
                            .allMatch(slot ->
                                    slot.map().equals("single") || slot.inSync().size() == 2));
            refuses(() -> single.get(onThree), "no in-sync copy on a running host; start one of hosts [3]");
            refuses(() -> cluster.map(1, "strict").put("k", 2L), "onBackupFailure is refuse");
            eventually(() -> assertThat(cluster.map(1, "strict").get("k")).isEqualTo(1));
            assertThat(cluster.node(1).status().problems()).anyMatch(problem -> problem.contains("no in-sync copy"));

            cluster.stop(2);
            cluster.awaitStatus(1, status -> !status.majority());
            refuses(() -> single.get(onOne), "no majority of the voting hosts is in reach; start hosts [2, 3]");
            refuses(() -> single.put(onOne, -1L), "no majority");

            cluster.start(2, 3).settle();
            eventually(() -> assertThat(new HashMap<>(single)).isEqualTo(data));
            eventually(() -> cluster.map(1, "strict").put("k", 3L));
        }
    }

    @Test
    void aWipedOrRestoredFileIsNeverTakenForAnInSyncCopy() throws IOException {
        try (LocalCluster cluster =
                LocalCluster.started(LocalCluster.threeHosts(patient("single", 1), patient("two", 2)))) {
            Path file = cluster.config.map("two").file(2);
            cluster.stop(2);
            Path old = Files.copy(file, folder.resolve("old"));
            cluster.start(2).settle();
            cluster.map(1, "two").putAll(data);
            cluster.stop(2);
            Files.copy(old, file, StandardCopyOption.REPLACE_EXISTING);
            cluster.start(2).settle();
            assertThat(new HashMap<>(cluster.map(2, "two"))).isEqualTo(data);

            PartitionedMap<String, Long> single = cluster.map(1, "single");
            single.putAll(data);
            String lost = keyOn(single, 3);
            cluster.stop(3);
            FileUtils.deleteFully(folder.resolve("3"));
            cluster.start(3);
            refuses(() -> single.get(lost), "no in-sync copy left");
            refuses(single::size, "no in-sync copy left");
            assertThat(new HashMap<>(cluster.map(3, "two"))).isEqualTo(data);

            cluster.at(1).acceptDataLoss("single");
            cluster.settle();
            assertThat(single.get(lost)).isNull();

            // The wiped host votes again, or this would leave no majority.
            cluster.stop(2);
            cluster.awaitStatus(1, status -> status.hosts().get(1).state() == ClusterStatus.State.DOWN);
        }
    }

    @Test
    @Tag("soak")
    void aWipedVoterDoesNotHelpAHostThatMissedRevisionsToLead() throws IOException {
        try (LocalCluster cluster = LocalCluster.started(LocalCluster.threeHosts(quick("m", 3)))) {
            eventually(() -> cluster.map(1, "m").put("k", 1L));
            cluster.stop(3);
            eventually(() -> cluster.map(1, "m").put("k", 2L));
            cluster.stop(1, 2);
            FileUtils.deleteFully(folder.resolve("2"));
            cluster.start(2, 3);
            // A node that has just started goes on trying for ten failure time-outs.
            refuses(() -> cluster.map(3, "m").get("k"), "majority");
            cluster.start(1).settle();
            eventually(() -> assertThat(cluster.map(3, "m").get("k")).isEqualTo(2));
        }
    }

    private MapConfig.Builder patient(String name, int copies) {
        return Configs.map(name, folder, copies).acknowledgementTimeout(Configs.PATIENCE);
    }

    private MapConfig.Builder quick(String name, int copies) {
        return Configs.map(name, folder, copies).acknowledgementTimeout(Duration.ofMillis(700));
    }

    private String keyOn(PartitionedMap<String, Long> map, int primary) {
        return data.keySet().stream()
                .filter(key -> map.owners(key).primary() == primary)
                .findFirst()
                .orElseThrow();
    }

    private static void refuses(Runnable call, String reason) {
        assertThatThrownBy(call::run)
                .isInstanceOf(PartitionUnavailableException.class)
                .hasMessageContaining(reason);
    }

    private static void eventually(Runnable call) {
        await().atMost(Configs.PATIENCE).ignoreExceptions().untilAsserted(call::run);
    }
}

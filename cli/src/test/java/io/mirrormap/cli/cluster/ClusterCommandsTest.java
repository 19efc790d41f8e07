package io.mirrormap.cli.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.cli.Cli;
import io.mirrormap.cli.demo.Patience;
import io.mirrormap.cli.demo.Stage;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.MapConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClusterCommandsTest {
    private Path file;

    @Test
    void aHostJoinsIsDrainedAndIsGivenUpFor() throws IOException {
        try (Stage stage = new Stage()) {
            ClusterConfig config = ClusterConfig.builder()
                    .host(HostConfig.builder("london", 1, stage.freeAddress())
                            .consensusUri(stage.freeAddress())
                            .build())
                    .host(HostConfig.builder("paris", 2, stage.freeAddress())
                            .spare(true)
                            .build())
                    .map(MapConfig.builder("m")
                            .mapFileDataDirectory(stage.folder() + "/$hostId")
                            .replicationFactor(1)
                            .build())
                    .build();
            file = Files.writeString(stage.folder().resolve("cluster.yaml"), config.toYaml());
            try (ClusterNode london = ClusterNode.start(config, 1)) {
                PartitionedCluster cluster = PartitionedCluster.of(london);
                assertThat(cluster.awaitSettled(Patience.LIMIT)).isTrue();
                assertThat(cluster("drain", "--host", 1).failed()).contains("join another host first");
                assertThat(cluster("drain", "--host", 9).failed()).contains("host 9 is not in the cluster");
                try (ClusterNode paris = ClusterNode.start(config, 2)) {
                    joinDrainAndJoinAgain();
                    assertThat(paris.status().problems()).isEmpty();
                }

                await().atMost(Patience.LIMIT)
                        .until(() -> cluster.status().slots().stream().anyMatch(slot -> !slot.available()));
                assertThat(cluster("status").exit()).isEqualTo(1);
                assertThat(cluster("recover", "--map", "m").failed()).contains("--accept-data-loss");
                assertThat(cluster("recover", "--map", "m", "--accept-data-loss")
                                .succeeded())
                        .contains("back in service");
                assertThat(cluster("status", "--slots").succeeded())
                        .containsPattern("1 +london +up +leader +256 +0")
                        .containsPattern("m +255 +\\d+ +1 +\\[1] +\\[1]");
            }
        }
    }

    private void joinDrainAndJoinAgain() {
        cluster("pause").succeeded();
        assertThat(cluster("join", "--host", 2).failed()).contains("migration is paused");
        assertThat(cluster("status").succeeded()).contains("migration paused");
        cluster("resume").succeeded();
        assertThat(cluster("drain", "--host", 2).succeeded())
                .contains("can be switched off", "with 1 voter, the failure of one stops the cluster");
        assertThat(cluster("join", "--host", 2).succeeded()).containsPattern("has joined: primary of 1\\d\\d slots");
    }

    private Cli cluster(Object... arguments) {
        List<Object> all = new ArrayList<>(List.of("cluster"));
        all.addAll(List.of(arguments));
        all.addAll(List.of("--config", file));
        return Cli.run(all.toArray());
    }
}

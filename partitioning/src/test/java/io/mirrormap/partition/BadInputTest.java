package io.mirrormap.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.MirrorMap;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.ConfigException;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.ReplicationConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.ratis.util.FileUtils;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BadInputTest {
    @TempDir
    Path folder;

    private final HostConfig host = Configs.voter(1);

    @Test
    void moreCopiesThanHostsAreRefused() {
        assertThatThrownBy(() -> config(host, 2))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining("replicationFactor");
    }

    @Test
    void aClusterWithNoVoterIsRefused() {
        assertThatThrownBy(() -> config(Configs.host(1).build(), 1))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining("consensusUri");
    }

    @Test
    void aMirroredFileIsNotTakenForAPartitionedOne() {
        write(config(host, 0));
        assertThatThrownBy(() -> ClusterNode.start(config(host, 1), 1))
                .hasMessageContaining("remove replicationFactor");
        assertDataStayed();
    }

    @Test
    void aPartitionedFileIsNotMirroredNorServedWithoutItsTable() throws IOException {
        write(config(host, 1));
        assertThatThrownBy(() -> ClusterNode.start(config(host, 0), 1)).hasMessageContaining("replicationFactor");

        FileUtils.deleteFully(folder.resolve("1/consensus-1"));
        try (ClusterNode node = ClusterNode.start(config(host, 1), 1)) {
            Awaitility.await()
                    .atMost(Configs.PATIENCE)
                    .until(() -> node.status().problems().stream()
                            .anyMatch(problem -> problem.contains("restore the hosts' consensus folders")));
        }
        assertDataStayed();
    }

    @Test
    void aConsensusPortInUseIsNamed() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String address = "127.0.0.1:" + taken.getLocalPort();
            ClusterConfig config = config(host.toBuilder().consensusUri(address).build(), 1);
            assertThatThrownBy(() -> ClusterNode.start(config, 1)).hasMessageContaining(address);
        }
    }

    @Test
    void aClientOfAClusterThatIsDownSaysWhereItLooked() {
        assertThatThrownBy(() -> PartitionClient.connect(config(host, 1)))
                .isInstanceOf(PartitionUnavailableException.class)
                .hasMessageContaining(host.connectUri());
    }

    private ClusterConfig config(HostConfig only, int copies) {
        return ClusterConfig.builder()
                .host(only)
                .replication(ReplicationConfig.builder()
                        .failureTimeout(Duration.ofMillis(300))
                        .build())
                .map(Configs.map("m", folder, copies)
                        .acknowledgementTimeout(Configs.PATIENCE)
                        .build())
                .build();
    }

    private static void write(ClusterConfig config) {
        try (ClusterNode node = ClusterNode.start(config, 1)) {
            node.map("m", String.class, Long.class).put("k", 1L);
        }
    }

    private void assertDataStayed() {
        try (MirrorMap<String, Long> file =
                MirrorMap.builder(String.class, Long.class).open(folder.resolve("1/m.mirror"))) {
            assertThat(file).isEqualTo(Map.of("k", 1L));
        }
    }
}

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
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.ratis.client.RaftClient;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.retry.RetryPolicies;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.util.FileUtils;
import org.apache.ratis.util.MD5FileUtil;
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
            awaitProblem(node, "restore the hosts' consensus folders");
        }
        assertDataStayed();
    }

    @Test
    void aSnapshotOfALaterReleaseIsRefusedAndLeftAlone() throws IOException {
        write(config(host, 1));
        Path snapshot;
        try (Stream<Path> files = Files.walk(folder)) {
            snapshot = files.filter(file -> file.getFileName().toString().matches("snapshot\\.\\d+_\\d+"))
                    .findFirst()
                    .orElseThrow();
        }
        byte[] later = Files.readAllBytes(snapshot);
        later[0]++;
        Files.write(snapshot, later);
        MD5FileUtil.computeAndSaveMd5ForFile(snapshot.toFile());

        assertThatThrownBy(() -> ClusterNode.start(config(host, 1), 1))
                .hasMessageContainingAll("version 2", "upgrade")
                .hasMessageNotContaining("delete");
        assertThat(snapshot).hasBinaryContent(later);
        assertDataStayed();
    }

    @Test
    void aCommandOfALaterReleaseStopsTheVoterAndIsNeverPassedOver() throws IOException {
        ClusterConfig config = config(host, 1);
        RaftGroup group = RaftGroup.valueOf(
                RaftGroupId.valueOf(UUID.nameUUIDFromBytes(config.name().getBytes(StandardCharsets.UTF_8))),
                RaftPeer.newBuilder()
                        .setId("1")
                        .setAddress(host.consensusUri().orElseThrow())
                        .build());
        try (ClusterNode node = ClusterNode.start(config, 1);
                RaftClient later = RaftClient.newBuilder()
                        .setProperties(new RaftProperties())
                        .setRaftGroup(group)
                        .setRetryPolicy(RetryPolicies.noRetry())
                        .build()) {
            node.map("m", String.class, Long.class).put("k", 1L);
            later.async().send(Message.valueOf(ByteString.copyFrom(new byte[] {2, 0})));
            awaitProblem(node, "version 2");
        }
        try (ClusterNode node = ClusterNode.start(config, 1)) {
            awaitProblem(node, "version 2");
        }
        assertDataStayed();
    }

    @Test
    void aClientThatOutlivesItsClusterIsToldSoAndNeverMixesTheTwo() throws IOException {
        ClusterConfig config = config(host, 1);
        ClusterConfig impatient = config.toBuilder()
                .map(config.map("m").toBuilder()
                        .acknowledgementTimeout(Duration.ofMillis(200))
                        .build())
                .build();
        ClusterNode first = ClusterNode.start(config, 1);
        first.map("m", String.class, Long.class).put("k", 1L);
        try (PartitionClient client = PartitionClient.connect(impatient)) {
            PartitionedMap<String, Long> map = client.map("m", String.class, Long.class);
            first.close();
            FileUtils.deleteFully(folder.resolve("1"));
            try (ClusterNode second = ClusterNode.start(config, 1)) {
                second.map("m", String.class, Long.class).put("k", 2L);
                Awaitility.await()
                        .atMost(Configs.PATIENCE)
                        .untilAsserted(
                                () -> assertThatThrownBy(() -> map.get("k")).hasMessageContaining("founded apart"));
            }
        }
    }

    @Test
    void aChangedConsensusUriIsReportedWithTheCure() {
        write(config(host, 1));
        try (ClusterNode node = ClusterNode.start(
                config(host.toBuilder().consensusUri(Configs.freeAddress()).build(), 1), 1)) {
            awaitProblem(node, "knows it by \"" + host.consensusUri().orElseThrow());
        }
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

    private static void awaitProblem(ClusterNode node, String text) {
        Awaitility.await()
                .atMost(Configs.PATIENCE)
                .until(() -> node.status().problems().stream().anyMatch(problem -> problem.contains(text)));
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

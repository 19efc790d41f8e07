package io.mirrormap.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.config.ReplicationConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A cluster on loopback with one map, whose hosts are named h1, h2 and so on. All that a test starts is closed. */
@Timeout(180)
abstract class LocalCluster {
    static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("mirrormap.test.patienceSeconds", 60));
    static final String MAP = "fx";

    private static final Set<Integer> PORTS_GIVEN = new HashSet<>();

    @TempDir
    Path folder;

    ClusterConfig config;

    private final Deque<AutoCloseable> resources = new ArrayDeque<>();
    final LogLines log = own(new LogLines());

    @AfterEach
    void closeAll() throws Exception {
        while (!resources.isEmpty()) {
            AutoCloseable resource = resources.pop();
            if (resource instanceof ClusterNode node) {
                node.close(Duration.ZERO);
            }
            resource.close();
        }
    }

    <T extends AutoCloseable> T own(T resource) {
        resources.push(resource);
        return resource;
    }

    void configure(int hosts) {
        ClusterConfig.Builder builder = ClusterConfig.builder()
                .replication(ReplicationConfig.builder()
                        .maxReconnectDelay(Duration.ofMillis(200))
                        .build())
                .map(MapConfig.builder(MAP)
                        .mapFileDataDirectory(folder + "/$hostId")
                        .build());
        for (int id = 1; id <= hosts; id++) {
            builder.host("h" + id, id, freeAddress());
        }
        config = builder.build();
    }

    void changeMap(UnaryOperator<MapConfig.Builder> change) {
        config = config.toBuilder()
                .map(change.apply(config.map(MAP).toBuilder()).build())
                .build();
    }

    void changeReplication(UnaryOperator<ReplicationConfig.Builder> change) {
        config = config.toBuilder()
                .replication(change.apply(config.replication().toBuilder()).build())
                .build();
    }

    ClusterConfig withHost(int hostId, UnaryOperator<HostConfig.Builder> change) {
        return config.toBuilder()
                .host(change.apply(config.host(hostId).toBuilder()).build())
                .build();
    }

    ClusterNode start(int hostId) {
        return start(config, hostId);
    }

    ClusterNode start(ClusterConfig itsConfig, int hostId) {
        return own(ClusterNode.start(itsConfig, hostId));
    }

    Path save(ClusterConfig itsConfig) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "cluster", ".yaml"), itsConfig.toYaml());
    }

    /** Opens a host's file as a sibling process would. */
    MirrorMap<String, String> openFile(int hostId) {
        return MirrorMap.builder(String.class, String.class)
                .open(config.map(MAP).file(hostId));
    }

    int port(int hostId) {
        HostConfig host = config.host(hostId);
        return Integer.parseInt(host.bindUri().orElse(host.connectUri()).replaceFirst(".*:", ""));
    }

    static MirrorMap<String, String> fx(ClusterNode node) {
        return node.map(MAP, String.class, String.class);
    }

    static PeerStatus peer(ClusterNode node, int hostId) {
        return node.status().peers().stream()
                .filter(peer -> peer.hostId() == hostId)
                .findFirst()
                .orElseThrow();
    }

    static void connect(ClusterNode... nodes) {
        for (ClusterNode node : nodes) {
            assertThat(node.awaitConnected(PATIENCE)).isTrue();
        }
    }

    static void replicate(ClusterNode... nodes) {
        for (ClusterNode node : nodes) {
            assertThat(node.awaitReplicated(PATIENCE)).isTrue();
        }
    }

    static ConditionFactory eventually() {
        return Awaitility.await()
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .atMost(PATIENCE);
    }

    static synchronized String freeAddress() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return PORTS_GIVEN.add(socket.getLocalPort()) ? "127.0.0.1:" + socket.getLocalPort() : freeAddress();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

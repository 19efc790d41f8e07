package io.mirrormap.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.config.ReplicationConfig;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Nodes in this JVM, on real files and sockets. */
final class LocalCluster implements AutoCloseable {
    final ClusterConfig config;
    private final Map<Integer, ClusterNode> nodes = new TreeMap<>();

    LocalCluster(ClusterConfig config) {
        this.config = config;
    }

    /** Three voting hosts that notice a failure quickly. */
    static ClusterConfig.Builder threeHosts(MapConfig.Builder... maps) {
        ClusterConfig.Builder builder = ClusterConfig.builder()
                .replication(ReplicationConfig.builder()
                        .failureTimeout(Duration.ofSeconds(1))
                        .maxReconnectDelay(Duration.ofMillis(200))
                        .build());
        IntStream.rangeClosed(1, 3).forEach(id -> builder.host(Configs.voter(id)));
        for (MapConfig.Builder map : maps) {
            builder.map(map.build());
        }
        return builder;
    }

    static LocalCluster started(ClusterConfig.Builder config) {
        return new LocalCluster(config.build()).start(1, 2, 3).settle();
    }

    LocalCluster start(int... hostIds) {
        for (int hostId : hostIds) {
            start(config, hostId);
        }
        return this;
    }

    void start(ClusterConfig own, int hostId) {
        nodes.put(hostId, ClusterNode.start(own, hostId));
    }

    void stop(int... hostIds) {
        for (int hostId : hostIds) {
            nodes.remove(hostId).close();
        }
    }

    ClusterNode node(int hostId) {
        return nodes.get(hostId);
    }

    PartitionedCluster at(int hostId) {
        return PartitionedCluster.of(nodes.get(hostId));
    }

    PartitionedMap<String, Long> map(int hostId, String name) {
        return at(hostId).map(name, String.class, Long.class);
    }

    /** Waits until every running node sees the stopped hosts as down, the others as up, and nothing left to move. */
    LocalCluster settle() {
        for (int hostId : nodes.keySet()) {
            assertThat(at(hostId).awaitSettled(Configs.PATIENCE)).isTrue();
            awaitStatus(
                    hostId,
                    status -> status.unsettledSlots() == 0
                            && status.hosts().stream()
                                    .allMatch(host -> host.state() == ClusterStatus.State.DRAINED
                                            || (host.state() == ClusterStatus.State.UP)
                                                    == nodes.containsKey(host.hostId())));
        }
        return this;
    }

    void awaitStatus(int hostId, Predicate<ClusterStatus> condition) {
        await().atMost(Configs.PATIENCE).pollInterval(Duration.ofMillis(20)).until(at(hostId)::status, condition);
    }

    static Map<String, Long> sample(int entries) {
        Map<String, Long> sample = new TreeMap<>();
        IntStream.range(0, entries).forEach(i -> sample.put("key" + i, (long) i));
        return sample;
    }

    @Override
    public void close() {
        nodes.values().forEach(ClusterNode::close);
    }
}

package io.mirrormap.benchmarks.cluster;

import io.mirrormap.MirrorMap;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** MirrorMap nodes, each with its own files and its own replicator thread. */
final class MirrorMapCluster implements Cluster {
    private final List<ClusterNode> nodes;
    private final List<MirrorMap<String, byte[]>> receivers;
    private final MirrorMap<String, byte[]> writer;
    private final MirrorMap<String, byte[]> reader;

    private MirrorMapCluster(List<ClusterNode> nodes) {
        this.nodes = nodes;
        if (!nodes.get(0).awaitConnected(Waiting.LIMIT)) {
            throw new IllegalStateException(
                    "the nodes did not connect: " + nodes.get(0).status());
        }
        if (nodes.get(0).config().map(Configs.MAP).isPartitioned()
                && !nodes.stream().allMatch(node -> PartitionedCluster.of(node).awaitSettled(Waiting.LIMIT))) {
            throw new IllegalStateException(
                    "the slots found no owners: " + nodes.get(0).status());
        }
        writer = map(nodes.get(0));
        receivers = nodes.stream().skip(1).map(MirrorMapCluster::map).toList();
        reader = receivers.get(receivers.size() - 1);
    }

    /** Starts every host of the config. */
    static MirrorMapCluster mesh(ClusterConfig config) {
        return new MirrorMapCluster(config.hosts().stream()
                .map(host -> ClusterNode.start(config, host.hostId()))
                .toList());
    }

    /** As a mesh for the first host, but the others know only it: one machine cannot hold the links of a large mesh. */
    static MirrorMapCluster star(ClusterConfig config) {
        List<ClusterNode> nodes = new ArrayList<>(List.of(ClusterNode.start(config, 1)));
        for (HostConfig host : config.hosts().subList(1, config.hosts().size())) {
            nodes.add(ClusterNode.start(
                    Configs.of(List.of(config.host(1), host), config.map(Configs.MAP)), host.hostId()));
        }
        return new MirrorMapCluster(nodes);
    }

    static MirrorMap<String, byte[]> map(ClusterNode node) {
        return node.map(Configs.MAP, String.class, byte[].class);
    }

    @Override
    public void put(String key, byte[] value) {
        writer.set(key, value);
    }

    @Override
    public void putAll(Map<String, byte[]> entries) {
        writer.putAll(entries);
    }

    @Override
    public byte @Nullable [] get(String key) {
        return reader.get(key);
    }

    @Override
    public long received() {
        return receivers.stream().mapToLong(MirrorMap::longSize).min().orElseThrow();
    }

    @Override
    public void close() {
        nodes.forEach(node -> node.close(Duration.ZERO));
    }
}

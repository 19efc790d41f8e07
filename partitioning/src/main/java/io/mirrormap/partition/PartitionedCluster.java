package io.mirrormap.partition;

import io.mirrormap.Subscription;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import io.mirrormap.partition.node.HostedMaps;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.NodeAccess;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * A cluster's partitioned maps and their ownership, as reached from a node or from a {@link PartitionClient}.
 * Thread-safe.
 *
 * <p>The methods that change the cluster return once the change is committed; the moves that follow run in the
 * background. They throw {@link IllegalArgumentException} if the cluster refuses the change, and {@link
 * io.mirrormap.OutcomeUnknownException} if no majority confirms it in time. Repeating one is harmless.
 *
 * <p>Applications do not implement this interface; a later release may add methods to it.
 */
public interface PartitionedCluster {
    /**
     * The cluster of a node.
     *
     * @throws IllegalStateException if the node has no partitioned map, or is standing by
     */
    static PartitionedCluster of(ClusterNode node) {
        return find(node)
                .orElseThrow(() -> new IllegalStateException("host " + node.hostId()
                        + " runs no partitioned map in this process; set replicationFactor on a map, or use"
                        + " PartitionClient if another process runs the host"));
    }

    /** The cluster of a node; empty if the node has no partitioned map, or is standing by. */
    static Optional<PartitionedCluster> find(ClusterNode node) {
        boolean running = node.config().maps().stream().anyMatch(MapConfig::isPartitioned)
                && !node.status().standby();
        return running ? Optional.of(((HostedMaps) NodeAccess.partitionedMaps(node)).cluster()) : Optional.empty();
    }

    /** A partitioned map of the config, with the built-in codecs of these classes. */
    default <K, V> PartitionedMap<K, V> map(String name, Class<K> keyType, Class<V> valueType) {
        return map(name, Codecs.forKey(keyType), Codecs.of(valueType));
    }

    /** A partitioned map of the config. The codecs of its first use fix its types for the whole cluster. */
    <K, V> PartitionedMap<K, V> map(String name, Codec<K> keyCodec, Codec<V> valueCodec);

    /** The ownership as last heard. It never waits for the network. */
    ClusterStatus status();

    /**
     * Waits until every partitioned map of the config is in service and every slot is on the hosts planned for it.
     *
     * @return false if the time ran out first
     */
    boolean awaitSettled(Duration timeout);

    /** Adds a host, or takes a drained one back. It is given its share of the slots once it runs. */
    void join(HostConfig host);

    /** Moves every slot off a host. It can be switched off when its state is {@link ClusterStatus.State#DRAINED}. */
    void drain(int hostId);

    /** Stops all copying, the rebuilding of lost copies included, until {@link #resumeMigration}. Failover goes on. */
    void pauseMigration();

    /** Lets paused moves go on from their last acknowledged chunk. */
    void resumeMigration();

    /**
     * Puts the map's unavailable slots back in service with whatever a running host still has of them, which may be
     * old or nothing. Acknowledged writes may be lost for good: use it only when no in-sync copy will come back. It is
     * refused if a host comes or goes during the call, as that changes which slots are at stake.
     */
    void acceptDataLoss(String map);

    /**
     * Tells the listener of the moves of which this node is the source.
     *
     * @param executor runs the listener; it is called on the replicator thread and must not block
     * @throws UnsupportedOperationException on a client, which sees the moves under way in {@link #status}
     */
    Subscription onMigration(Executor executor, Consumer<Migration> listener);
}

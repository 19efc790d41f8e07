package io.mirrormap.partition;

import io.mirrormap.Subscription;
import io.mirrormap.codec.Codec;
import io.mirrormap.partition.node.Cluster;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.transport.Replicator;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * A connection to a cluster that stores nothing and sends each key straight to its primary. It gives the same
 * guarantees as a node's maps, and runs one thread. Thread-safe.
 */
public final class PartitionClient implements PartitionedCluster, AutoCloseable {
    /** For how many of the config's failure time-outs {@code connect} waits. */
    private static final int CONNECT_TIMEOUTS = 5;

    private final Replicator replicator;
    private final Cluster cluster;

    private PartitionClient(Replicator replicator, Cluster cluster) {
        this.replicator = replicator;
        this.cluster = cluster;
    }

    /** Connects to the cluster of a config file, as {@link #connect(ClusterConfig)} does. */
    public static PartitionClient connect(Path config) {
        return connect(ClusterConfig.load(config));
    }

    /** Connects to the hosts of the config. With TLS it shows the certificate of the first of them. */
    public static PartitionClient connect(ClusterConfig config) {
        return connect(config, config.hosts().get(0).hostId());
    }

    /**
     * Connects to the hosts of the config, and waits for the ownership table.
     *
     * @param certificateHostId with TLS, the host whose key store the client uses
     * @throws IllegalArgumentException if the config has no partitioned map
     * @throws PartitionUnavailableException if no host sends a table within five times {@code failureTimeout}
     */
    public static PartitionClient connect(ClusterConfig config, int certificateHostId) {
        if (config.maps().stream().noneMatch(MapConfig::isPartitioned)) {
            throw new IllegalArgumentException(
                    "cluster \"" + config.name() + "\" has no partitioned map; set replicationFactor on one");
        }
        Replicator replicator = Replicator.guest(config, certificateHostId);
        try {
            Cluster cluster = Cluster.ofClient(replicator);
            replicator.engine().extend(cluster.extension());
            replicator.start();
            cluster.awaitTable(config.replication().failureTimeout().multipliedBy(CONNECT_TIMEOUTS));
            return new PartitionClient(replicator, cluster);
        } catch (RuntimeException e) {
            replicator.close();
            throw e;
        }
    }

    /** The {@link Codec#shape} of the map's keys, or "" if neither its config nor a first use has fixed it. */
    public String keyShape(String map) {
        return cluster.route(map).keyShape();
    }

    /** The {@link Codec#shape} of the map's values, or "" if neither its config nor a first use has fixed it. */
    public String valueShape(String map) {
        return cluster.route(map).valueShape();
    }

    @Override
    public <K, V> PartitionedMap<K, V> map(String name, Codec<K> keyCodec, Codec<V> valueCodec) {
        return cluster.map(name, keyCodec, valueCodec);
    }

    @Override
    public ClusterStatus status() {
        return cluster.status();
    }

    @Override
    public boolean awaitSettled(Duration timeout) {
        return cluster.awaitSettled(timeout);
    }

    @Override
    public void join(HostConfig host) {
        cluster.join(host);
    }

    @Override
    public void drain(int hostId) {
        cluster.drain(hostId);
    }

    @Override
    public void pauseMigration() {
        cluster.pauseMigration();
    }

    @Override
    public void resumeMigration() {
        cluster.resumeMigration();
    }

    @Override
    public void acceptDataLoss(String map) {
        cluster.acceptDataLoss(map);
    }

    @Override
    public Subscription onMigration(Executor executor, Consumer<Migration> listener) {
        return cluster.onMigration(executor, listener);
    }

    /** Gives writes that are under way a moment to finish, disconnects, and closes the client's maps. */
    @Override
    public void close() {
        cluster.stop();
        replicator.close();
    }
}

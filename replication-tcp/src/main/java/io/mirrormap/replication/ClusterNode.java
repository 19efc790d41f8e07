package io.mirrormap.replication;

import io.mirrormap.MirrorMap;
import io.mirrormap.MirrorMapException;
import io.mirrormap.Subscription;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.NodeAccess;
import io.mirrormap.replication.spi.PartitionedMaps;
import io.mirrormap.replication.transport.Tls;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * One host of a cluster, running in this process. It opens every map of the config and replicates them all on one daemon
 * thread, whether or not the application asks for them.
 *
 * <pre>{@code
 * try (ClusterNode node = ClusterNode.start(Path.of("config/cluster.yaml"), 1)) {
 *     MirrorMap<String, Double> fx = node.map("fx", String.class, Double.class);
 *     fx.put("EUR/USD", 1.16337);
 * }
 * }</pre>
 *
 * <p>If another process already runs the host on the same files, this node stands by: its mirrored maps work as usual,
 * and it takes over when that process ends.
 *
 * <p>Thread-safe. Several nodes can run in one JVM. Once it is closed, methods that need its maps throw
 * {@link IllegalStateException}.
 */
public final class ClusterNode implements AutoCloseable {
    static {
        NodeAccess.grant(node -> {
            node.requireOpen();
            return node.partitioned();
        });
    }

    private final ClusterConfig config;
    private final int hostId;
    private final List<HostedMap> maps = new ArrayList<>();
    private final List<PeerGauge> peers;
    private final Election election;
    private final NodeBeans beans;
    private final Object closeLock = new Object();
    private volatile boolean closed;

    private ClusterNode(ClusterConfig config, int hostId, boolean invoker) {
        this.config = config;
        this.hostId = hostId;
        HostConfig host = config.host(hostId);
        Modules modules = Modules.neededBy(config);
        Tls tls = config.tls().map(stores -> Tls.load(stores, hostId)).orElse(null);
        if (tls != null) {
            tls.requireIdentity(host);
        }
        peers = config.hosts().stream()
                .filter(peer -> peer.hostId() != hostId)
                .map(peer -> new PeerGauge(peer, maps))
                .toList();
        try {
            config.maps().stream()
                    .filter(map -> !map.isPartitioned())
                    .forEach(map -> maps.add(new HostedMap(config, map, hostId)));
            election = new Election(hostId, maps, () -> new Leader(config, hostId, tls, modules, maps, invoker));
        } catch (RuntimeException e) {
            maps.forEach(HostedMap::close);
            throw e;
        }
        Map<Integer, Supplier<PeerStatus>> readings = new HashMap<>();
        peers.forEach(peer -> readings.put(peer.hostId(), () -> peer.read(election.leader())));
        beans = new NodeBeans(config.name(), hostId, this::status, readings, maps);
    }

    /** Starts a host from a cluster file. See {@link #start(ClusterConfig, int)} and {@link ClusterConfig#load}. */
    public static ClusterNode start(Path clusterFile, int hostId) {
        return start(ClusterConfig.load(clusterFile), hostId);
    }

    /**
     * Starts a host. It does not wait for its peers, which may start in any order.
     *
     * @throws MirrorMapException if the config has no such host or needs an absent module, if a map file or a TLS store
     *     is refused, or if the host's address is in use
     */
    public static ClusterNode start(ClusterConfig config, int hostId) {
        return new ClusterNode(config, hostId, false);
    }

    /**
     * Starts a host without a replicator thread. Nothing is sent or received unless the application keeps calling
     * {@link #poll}, far more often than the {@code heartbeatInterval}.
     */
    public static ClusterNode startInvoker(ClusterConfig config, int hostId) {
        return new ClusterNode(config, hostId, true);
    }

    /**
     * Runs one duty cycle of a node from {@link #startInvoker}, without ever waiting. The caller becomes the replicator
     * thread, on which a wait for a peer, such as an acknowledged write, throws {@link IllegalStateException}.
     *
     * @return the work done; 0 if there was none, or if the node stands by, is closed or has a thread of its own
     */
    public int poll() {
        Leader leader = election.leader();
        return leader == null ? 0 : leader.poll();
    }

    /** Returns a map of the config, with the built-in codecs of those classes. See {@link #map(String, Codec, Codec)}. */
    public <K, V> MirrorMap<K, V> map(String name, Class<K> keyType, Class<V> valueType) {
        return map(name, Codecs.forKey(keyType), Codecs.of(valueType));
    }

    /**
     * Returns a map of the config. It is closed with the node; closing it earlier does not stop its replication.
     *
     * <p>If a peer shows that the map's file is an old copy, which could bring deleted keys back, the node closes the
     * map, sets the file aside and rebuilds it. This method then gives the new one. After restoring a backup,
     * {@link #awaitConnected} before writing.
     *
     * @throws MirrorMapException if the config has no such map, or its file holds other types
     */
    public <K, V> MirrorMap<K, V> map(String name, Codec<K> keyCodec, Codec<V> valueCodec) {
        requireOpen();
        MapConfig map = config.map(name);
        return map.isPartitioned()
                ? partitioned().map(map, keyCodec, valueCodec)
                : mirrored(map).view(keyCodec, valueCodec);
    }

    /** Listens for a map's conflicts. See {@link #onConflict(String, Codec, Codec, Consumer)}. */
    public <K, V> Subscription onConflict(
            String name, Class<K> keyType, Class<V> valueType, Consumer<? super Conflict<K, V>> listener) {
        return onConflict(name, Codecs.forKey(keyType), Codecs.of(valueType), listener);
    }

    /**
     * Listens for the conflicts that this process settles in a mirrored map; a standby settles none. A conflict is
     * heard on one or both of the hosts that wrote, unless they meet for the first time. The listener runs
     * on a thread of its own and holds nothing up. If it falls 4 MiB behind, it misses conflicts and a warning is logged.
     */
    public <K, V> Subscription onConflict(
            String name, Codec<K> keyCodec, Codec<V> valueCodec, Consumer<? super Conflict<K, V>> listener) {
        requireOpen();
        return mirrored(config.map(name)).onConflict(keyCodec, valueCodec, Objects.requireNonNull(listener));
    }

    /**
     * Waits until every peer has a link that carries every mirrored map.
     *
     * @return false if the time ran out or the thread was interrupted
     */
    public boolean awaitConnected(Duration timeout) {
        return await(() -> peers.stream().allMatch(this::isConnected), timeout);
    }

    private boolean isConnected(PeerGauge peer) {
        return peer.state(election.leader()).compareTo(PeerStatus.State.CATCHING_UP) >= 0;
    }

    /**
     * Waits until every peer has acknowledged all that this host wrote to its mirrored maps before the call, in any
     * process. It does not wait for the peers' own writes to arrive.
     *
     * @return false if the time ran out or the thread was interrupted
     */
    public boolean awaitReplicated(Duration timeout) {
        requireOpen();
        List<Integer> ids = peers.stream().map(PeerGauge::hostId).toList();
        List<BooleanSupplier> goals =
                maps.stream().map(map -> map.replicatedSoFar(ids)).toList();
        return await(() -> goals.stream().allMatch(BooleanSupplier::getAsBoolean), timeout);
    }

    /**
     * Compares or exchanges every mirrored map with every connected peer, and waits for the outcome. A node mends
     * differences in the background anyway.
     *
     * @throws MirrorMapException if it is not over in time
     */
    public RepairReport repair(RepairMode mode, Duration timeout) {
        requireMayWait();
        Leader leader = election.leader();
        return leader == null
                ? repair(config, hostId, mode, timeout)
                : Repairs.here(leader.replicator(), mode, timeout);
    }

    /**
     * Asks a running host, in any process, to {@link #repair(RepairMode, Duration) repair}. The request goes to its
     * {@code connectUri}, and with TLS it needs that host's {@code keyStore}.
     *
     * @throws MirrorMapException if the host cannot be reached, or the repair is not over in time
     */
    public static RepairReport repair(ClusterConfig config, int hostId, RepairMode mode, Duration timeout) {
        return Repairs.at(config, hostId, mode, timeout);
    }

    /** Returns the node's health, peers and maps as they are now. The same numbers are in JMX. */
    public NodeStatus status() {
        requireOpen();
        Leader leader = election.leader();
        List<String> problems = new ArrayList<>(leader == null ? List.of(election.problem()) : leader.problems());
        maps.forEach(map -> problems.addAll(map.problems()));
        problems.removeIf(String::isEmpty);
        return new Reports.OfNode(
                hostId,
                leader == null,
                problems,
                peers.stream().map(peer -> peer.read(leader)).toList(),
                maps.stream().map(HostedMap::status).toList());
    }

    /** Returns the id of the host that this node runs. */
    public int hostId() {
        return hostId;
    }

    /** Returns the config that this node was started with. */
    public ClusterConfig config() {
        return config;
    }

    /** Closes the node, after draining for up to the config's {@code drainTimeout}. */
    @Override
    public void close() {
        close(config.replication().drainTimeout());
    }

    /**
     * Waits up to that long for the connected peers to acknowledge every write, and closes the node and its maps. What
     * is unsent stays in the files and goes out after the next start. A second call does nothing.
     */
    public void close(Duration drainTimeout) {
        Objects.requireNonNull(drainTimeout);
        synchronized (closeLock) {
            if (!closed) {
                closed = true;
                beans.close();
                try {
                    election.close(drainTimeout);
                } finally {
                    maps.forEach(HostedMap::close);
                }
            }
        }
    }

    private HostedMap mirrored(MapConfig wanted) {
        return maps.stream()
                .filter(map -> map.name().equals(wanted.name()))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "map \"" + wanted.name() + "\" is partitioned, so its writes are ordered and never conflict"));
    }

    private PartitionedMaps partitioned() {
        Leader leader = election.leader();
        PartitionedMaps module = leader == null ? null : leader.partitioned();
        if (module == null) {
            throw new IllegalStateException(
                    leader == null
                            ? "another process replicates host " + hostId + "; reach partitioned maps as a client"
                            : "no map of this cluster has a replicationFactor");
        }
        return module;
    }

    private boolean await(BooleanSupplier condition, Duration timeout) {
        return Waiting.until(
                () -> {
                    requireOpen();
                    if (condition.getAsBoolean()) {
                        return true;
                    } else if (timeout.compareTo(Duration.ZERO) > 0) {
                        requireMayWait();
                    }
                    return false;
                },
                timeout);
    }

    private void requireMayWait() {
        requireOpen();
        Leader leader = election.leader();
        if (leader != null && leader.replicator().isReplicatorThread()) {
            throw new IllegalStateException("the thread that calls poll() cannot wait for what poll() does; wait on "
                    + "another thread, or pass Duration.ZERO between polls");
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the node of host " + hostId + " is closed");
        }
    }
}

package io.mirrormap.replication.transport;

import io.mirrormap.MirrorMapException;
import io.mirrormap.file.Daemons;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.ReplicationConfig;
import io.mirrormap.replication.protocol.Engine;
import io.mirrormap.replication.protocol.EngineListener;
import io.mirrormap.replication.protocol.EngineSettings;
import io.mirrormap.replication.protocol.Environment;
import io.mirrormap.replication.spi.NodeContext;
import java.io.IOException;
import java.nio.channels.Selector;
import java.time.Instant;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An engine on real sockets and a real clock, with the thread that runs it.
 *
 * <p>Whoever made it sets the {@link #engine} up, and then either calls {@link #start} or keeps calling {@link #poll}.
 * From then on only tasks given to {@link #execute} may touch the engine.
 */
public final class Replicator implements NodeContext, AutoCloseable {
    private final ClusterConfig config;
    private final int hostId;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final ExecutorService helpers;
    private final Doorbell doorbell;
    private final Engine engine;
    private final Sockets sockets;
    private final Dialer dialer;
    private final Driver driver;

    private Replicator(
            ClusterConfig config,
            int hostId,
            List<HostConfig> peers,
            @Nullable Tls tls,
            EngineListener listener,
            Selector selector)
            throws IOException {
        this.config = config;
        this.hostId = hostId;
        String threadName = "mirrormap-replicator-" + (hostId == 0 ? "guest" : hostId);
        ReplicationConfig timing = config.replication();
        // A thread for each look-up or flush under way, so that neither holds the other up. Peers and maps bound them.
        helpers = Executors.newCachedThreadPool(Daemons.named("mirrormap-helper-" + hostId));
        doorbell = new Doorbell(selector);
        engine = new Engine(settings(config, hostId), new World(), new Events(listener));
        sockets = new Sockets(selector, engine, tls, timing.peerTimeout().toNanos());
        dialer = new Dialer(this, engine, sockets, helpers, listener);
        peers.forEach(this::meet);
        Acceptor acceptor = hostId == 0 ? null : new Acceptor(config.host(hostId), tls != null, selector, sockets);
        driver = new Driver(new DutyCycle(threadName, engine, sockets, dialer, acceptor, doorbell, tasks), doorbell);
    }

    /** Binds a host's address. The listener hears of stale files, of refusals and of hosts that cannot be dialled. */
    public static Replicator host(ClusterConfig config, int hostId, @Nullable Tls tls, EngineListener listener) {
        return open(config, hostId, config.hosts(), tls, listener);
    }

    /** Makes a client that stores nothing, does not listen, dials every host and shows that host's certificate. */
    public static Replicator guest(ClusterConfig config, int certificateHostId) {
        return open(config, 0, config.hosts(), tlsOf(config, certificateHostId), new EngineListener() {});
    }

    /** Makes a client that dials one host only, and shows that host's own certificate. */
    public static Replicator visitor(ClusterConfig config, int hostId, EngineListener listener) {
        return open(config, 0, List.of(config.host(hostId)), tlsOf(config, hostId), listener);
    }

    private static @Nullable Tls tlsOf(ClusterConfig config, int hostId) {
        return config.tls().map(tls -> Tls.load(tls, hostId)).orElse(null);
    }

    private static Replicator open(
            ClusterConfig config, int hostId, List<HostConfig> peers, @Nullable Tls tls, EngineListener listener) {
        try {
            Selector selector = Selector.open();
            try {
                return new Replicator(config, hostId, peers, tls, listener, selector);
            } catch (IOException | RuntimeException e) {
                Sockets.closeQuietly(selector);
                throw e;
            }
        } catch (IOException e) {
            throw new MirrorMapException("cannot open a socket: " + e.getMessage(), e);
        }
    }

    private static EngineSettings settings(ClusterConfig config, int hostId) {
        ReplicationConfig replication = config.replication();
        int[] members = config.hosts().stream().mapToInt(HostConfig::hostId).toArray();
        return new EngineSettings(config.name(), hostId, members)
                .heartbeatInterval(replication.heartbeatInterval())
                .peerTimeout(replication.peerTimeout())
                .handshakeTimeout(replication.peerTimeout())
                .nodeBytesPerSecond(replication.maxBytesPerSecond())
                .peerBytesPerSecond(replication.maxBytesPerSecondPerPeer())
                .minSendInterval(replication.minSendInterval())
                .digestInterval(replication.repairInterval())
                .clockSkewWarning(replication.maxClockSkew());
    }

    private void meet(HostConfig host) {
        sockets.admit(host);
        if (host.hostId() != hostId) {
            dialer.add(host);
        }
    }

    /** The protocol's state. Its own documentation says which methods any thread may call. */
    public Engine engine() {
        return engine;
    }

    /** Has the listener told, on that thread, whenever another thread becomes the replicator thread. */
    public void onNewThread(Consumer<Thread> listener) {
        driver.onNewThread(listener);
    }

    /** Has the task run if the replicator thread ends without {@link #close}, after the links and the port are closed. */
    public void onDeath(Runnable task) {
        driver.onDeath(task);
    }

    /** Starts the replicator thread. */
    public void start() {
        driver.start(config.replication().idleStrategy());
    }

    /** Runs one duty cycle on the caller's thread, without waiting, and returns the work done. */
    public int poll() {
        return driver.poll();
    }

    /** Why the duty cycle is failing or has stopped, or the empty string. */
    public String problem() {
        return driver.problem();
    }

    /** Whether the duty cycle has run for the last time. */
    public boolean isStopped() {
        return driver.isStopped();
    }

    /** Works something out on the replicator thread. The future never completes if the replicator closes first. */
    public <T> CompletableFuture<T> ask(Supplier<T> question) {
        return CompletableFuture.supplyAsync(question, this::execute);
    }

    /** Runs a task that may block, away from the replicator thread. */
    public void executeAside(Runnable task) {
        helpers.execute(task);
    }

    @Override
    public ClusterConfig config() {
        return config;
    }

    @Override
    public int hostId() {
        return hostId;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        doorbell.ring();
    }

    @Override
    public void wake() {
        doorbell.ring();
    }

    @Override
    public boolean isReplicatorThread() {
        return driver.isCurrentThread();
    }

    @Override
    public void addPeer(HostConfig host) {
        execute(() -> {
            engine.admit(host.hostId());
            meet(host);
        });
    }

    /** Closes every link, frees the port and ends the thread. */
    @Override
    public void close() {
        driver.close();
        helpers.shutdown();
    }

    private final class World implements Environment {
        @Override
        public long nanoTime() {
            return System.nanoTime();
        }

        @Override
        public long epochMicros() {
            Instant now = Instant.now();
            return now.getEpochSecond() * 1_000_000 + now.getNano() / 1_000;
        }

        @Override
        public long random() {
            return ThreadLocalRandom.current().nextLong();
        }

        @Override
        public void execute(Runnable task) {
            helpers.execute(task);
        }

        @Override
        public void wake() {
            doorbell.ring();
        }
    }

    private final class Events implements EngineListener {
        private final EngineListener listener;

        Events(EngineListener listener) {
            this.listener = listener;
        }

        @Override
        public void onPeerDown(int peer) {
            dialer.recheck();
        }

        @Override
        public void onRefused(int peer, String reason) {
            listener.onRefused(peer, reason);
        }

        @Override
        public void onFailure(Exception failure) {
            driver.record(failure);
        }

        @Override
        public void onStaleFile(String map, String reason) {
            listener.onStaleFile(map, reason);
        }
    }
}

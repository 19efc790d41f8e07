package io.mirrormap.replication;

import io.mirrormap.MapFileException;
import io.mirrormap.MirrorMap;
import io.mirrormap.Subscription;
import io.mirrormap.codec.Codec;
import io.mirrormap.feed.Replica;
import io.mirrormap.map.MapOptions;
import io.mirrormap.map.MappedMap;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.protocol.Counter;
import io.mirrormap.replication.protocol.MapReplication;
import io.mirrormap.replication.spi.AuditLogProvider;
import io.mirrormap.replication.spi.AuditLogProvider.OpenLog;
import io.mirrormap.replication.transport.Replicator;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.PeerState;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One mirrored map of a node: its file, the views that the application holds and, while this process leads, its
 * replication. Thread-safe. A duty cycle never takes this object's lock, whose holder may wait for the disk.
 */
final class HostedMap {
    private static final Logger LOG = System.getLogger(HostedMap.class.getName());

    private final ClusterConfig cluster;
    private final MapConfig config;
    private final int hostId;
    private final List<MappedMap<?, ?>> views = new ArrayList<>();
    private final List<ConflictFeed<?, ?>> feeds = new CopyOnWriteArrayList<>();

    private final PeriodicFlush flushes;

    private volatile Store store;
    private volatile Replica replica;
    private volatile @Nullable MapReplication replication;
    private volatile @Nullable OpenLog log;
    private String failure = "";
    private boolean closed;

    HostedMap(ClusterConfig cluster, MapConfig config, int hostId) {
        this.cluster = cluster;
        this.config = config;
        this.hostId = hostId;
        this.store = MapFiles.open(cluster, config, hostId);
        this.replica = new Replica(store);
        this.flushes = new PeriodicFlush(config.name(), config.flushInterval(), this::flush);
    }

    private void flush() {
        Store file;
        synchronized (this) {
            file = openStore().retain();
        }
        try (file) {
            file.force();
        }
    }

    String name() {
        return config.name();
    }

    synchronized <K, V> MirrorMap<K, V> view(Codec<K> keyCodec, Codec<V> valueCodec) {
        if (MapReplication.isStale(openStore())) {
            throw new MapFileException(staleness());
        }
        MapOptions options = new MapOptions(true, config.checkedReads(), Duration.ZERO, null, false);
        MappedMap<K, V> view = MappedMap.over(store, keyCodec, valueCodec, options);
        views.removeIf(MappedMap::isClosed);
        views.add(view);
        return view;
    }

    synchronized <K, V> Subscription onConflict(
            Codec<K> keyCodec, Codec<V> valueCodec, Consumer<? super Conflict<K, V>> listener) {
        openStore().adoptShapes(keyCodec.shape(), valueCodec.shape());
        ConflictFeed<K, V> feed = new ConflictFeed<>(name(), hostId, keyCodec, valueCodec, listener, closing -> {
            feeds.remove(closing);
            observeConflicts();
        });
        feeds.add(feed);
        observeConflicts();
        return feed;
    }

    /** The engine keeps losing values only while somebody listens. */
    private void observeConflicts() {
        synchronized (feeds) {
            MapReplication current = replication;
            if (current != null) {
                current.conflictListener(feeds.isEmpty() ? null : this::tellConflict);
            }
        }
    }

    private void tellConflict(int peerHostId, EntryView winner, EntryView loser) {
        feeds.forEach(feed -> feed.onConflict(peerHostId, winner, loser));
    }

    synchronized boolean tryLead() {
        return replica.tryLead();
    }

    synchronized void resign() {
        replica.resign();
    }

    void forbidBlocking(Thread replicatorThread) {
        replica.forbidBlocking(replicatorThread);
    }

    void openLog(AuditLogProvider provider, Runnable wake) {
        if (config.enableReplicationLogging()) {
            log = provider.open(config, hostId, () -> store.keyShape(), () -> store.valueShape(), wake);
        }
    }

    /** Called on the replicator thread, or before it starts. */
    void replicateOn(Replicator replicator) {
        replication = replicator.engine().addMap(name(), store, replica, log);
        observeConflicts();
    }

    /** Called once the replicator thread has stopped. */
    synchronized void stopReplicating() {
        replication = null;
        OpenLog open = log;
        log = null;
        if (open != null) {
            open.close();
        }
    }

    /**
     * Swaps a stale file, which the engine has let go of, for an empty one. The views are closed, as whatever they wrote
     * would be set aside too. A file that another process uses stays, cut off, and shows in the health.
     */
    synchronized void replaceStaleFile(Replicator replicator) {
        if (closed || replicator.isStopped()) {
            return;
        }
        replication = null;
        if (views.stream().anyMatch(view -> !view.isClosed())) {
            LOG.log(
                    Level.WARNING,
                    "map \"" + name() + "\" is closed, since its file is stale; ask the node for it again");
        }
        views.forEach(MappedMap::close);
        try {
            if (store.attachedProcesses().size() == 1) {
                replica.resign();
                store.close();
                reopen();
            }
            if (!tryLead()) {
                throw new IllegalStateException("another process has begun to replicate it");
            }
            replicator.execute(() -> {
                replicateOn(replicator);
                forbidBlocking(Thread.currentThread());
            });
        } catch (RuntimeException e) {
            failure = "map \"" + name() + "\" no longer replicates: " + e.getMessage() + "; restart the node";
            LOG.log(Level.ERROR, failure, e);
        }
    }

    private void reopen() {
        try {
            store = MapFiles.open(cluster, config, hostId);
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, e.getMessage());
            store = MapFiles.openAsItIs(cluster, config, hostId);
        }
        replica = new Replica(store);
    }

    /** Gives a test of whether every peer has acknowledged all the changes made up to now. */
    synchronized BooleanSupplier replicatedSoFar(List<Integer> peers) {
        Store file = openStore();
        long[] goal =
                IntStream.range(0, Segments.COUNT).mapToLong(file::sequence).toArray();
        List<Integer> behind = new ArrayList<>(peers);
        return () -> {
            behind.removeIf(peer -> lag(file, peer, goal) == 0);
            return behind.isEmpty();
        };
    }

    synchronized long lag(int peer) {
        Store file = openStore();
        return lag(
                file,
                peer,
                IntStream.range(0, Segments.COUNT).mapToLong(file::sequence).toArray());
    }

    private static long lag(Store file, int peer, long[] sequences) {
        PeerState cursors = file.peerIfPresent(peer);
        long lag = 0;
        for (int segment = 0; segment < sequences.length; segment++) {
            lag += Math.max(0, sequences[segment] - (cursors == null ? 0 : cursors.acknowledged(segment)));
        }
        return lag;
    }

    synchronized int state(int peer) {
        MapReplication current = replication;
        if (current != null) {
            return current.state(peer);
        }
        PeerState stored = openStore().peerIfPresent(peer);
        return stored == null || !store.isReplicated() ? PeerState.DOWN : stored.state();
    }

    synchronized long lastContact(int peer) {
        PeerState stored = openStore().peerIfPresent(peer);
        return stored == null ? 0 : stored.lastContact();
    }

    long count(int peer, Counter counter) {
        MapReplication current = replication;
        return current == null ? 0 : current.count(peer, counter);
    }

    synchronized List<String> problems() {
        MapReplication current = replication;
        OpenLog open = log;
        return List.of(
                failure,
                flushes.problem(),
                current == null ? problemOfFile() : current.problem(),
                open == null ? "" : open.problem());
    }

    private String problemOfFile() {
        if (MapReplication.isStale(openStore())) {
            return staleness();
        }
        return store.isReplicated()
                ? ""
                : "no process replicates map \"" + name() + "\"; start the one that leads this host with this config";
    }

    private String staleness() {
        return store.path()
                + " is an old copy that could bring deleted keys back, and has to be set aside; stop the other"
                + " processes that use it, and start the node again";
    }

    synchronized MapStatus status() {
        return new Reports.OfMap(name(), config.file(hostId), openStore().statistics());
    }

    private Store openStore() {
        if (closed) {
            throw new IllegalStateException("the node of host " + hostId + " is closed");
        }
        return store;
    }

    synchronized void close() {
        closed = true;
        flushes.close();
        feeds.forEach(ConflictFeed::close);
        views.forEach(MappedMap::close);
        replica.resign();
        store.close();
    }
}

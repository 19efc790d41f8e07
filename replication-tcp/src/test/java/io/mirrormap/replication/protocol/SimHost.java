package io.mirrormap.replication.protocol;

import io.mirrormap.feed.FeedReader;
import io.mirrormap.feed.Replica;
import io.mirrormap.replication.spi.AuditLog;
import io.mirrormap.replication.spi.Extension;
import io.mirrormap.store.Draft;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.PeerState;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import io.mirrormap.store.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/** One simulated machine: its clock, its map file, and the node that drives an engine as the real one does. */
final class SimHost implements Environment, EngineListener {
    private static final long EPOCH_MICROS = 1_800_000_000_000_000L;
    private static final long REDIAL_NS = 300 * SimClock.MILLISECOND;

    /** An entry as the hosts compare it. The value is null for a tombstone. */
    record Entry(long stamp, int origin, long expiry, String value) {}

    final int id;
    final Path file;
    final List<String> refusals = new ArrayList<>();
    String clusterName = "sim";
    String valueShape = "string";
    String identityObjection;
    Exception expectedFailure;
    AuditLog audit;
    Extension extension;
    Predicate<Integer> dials = any -> true;
    long skewMicros;
    long cycles;
    int setAsides;
    boolean keepsFlushedImage;
    Store store;
    Engine engine;
    MapReplication map;

    private final SimCluster cluster;
    private final SimClock clock;
    private final SplittableRandom random;
    private final List<SimLink> links = new ArrayList<>();
    private final Map<Integer, SimLink> dialled = new HashMap<>();
    private final Draft draft = new Draft();
    /** The monotonic clock starts anywhere, even just before it overflows. */
    private final long nanoOrigin;

    private SimDisk.Image flushed;
    private int[] members;
    private Replica sibling;
    private int lockedSegment = -1;
    private long bootId = 1;
    private long wakeNs = Long.MAX_VALUE;
    private long pausedUntilNs;
    private boolean stale;
    private boolean redialling;

    SimHost(SimCluster cluster, int id, String name) {
        this.cluster = cluster;
        this.id = id;
        clock = cluster.clock;
        random = cluster.random.split();
        file = cluster.folder.resolve(name + ".mirror");
        nanoOrigin = random.nextBoolean() ? random.nextLong() : Long.MAX_VALUE - random.nextLong(20 * SimClock.SECOND);
    }

    /** Opens the file without replicating it, as a plain builder does. */
    void open() {
        if (store == null) {
            SimDisk.prepare(file);
            StoreOptions options = new StoreOptions().keyShape("string").valueShape(valueShape);
            options.clock(this::epochMicros).random(random::nextLong).bootId(bootId);
            store = Store.open(file, options.housekeeping(false).durable(false).shared(false));
            onFlushed();
        }
    }

    void start() {
        if (engine != null) {
            return;
        }
        members = cluster.members;
        EngineSettings settings = cluster.tuning.apply(new EngineSettings(clusterName, id, members));
        engine = new Engine(settings, this, this, cluster.removed);
        if (extension != null) {
            engine.extend(extension);
        }
        if (id != 0) {
            addMap();
        }
        redialSoon();
        wake();
    }

    /** Stops the node in order. The file stays open. */
    void stopNode() {
        if (engine != null) {
            engine.close();
            engine = null;
            links.clear();
        }
    }

    void shutDown() {
        stopNode();
        if (store != null) {
            resumeSibling();
            store.close();
            store = null;
            onFlushed();
        }
    }

    /** As {@code kill -9}. If the whole machine goes, its peers hear nothing of it. */
    void kill(boolean silently) {
        for (SimLink link : links) {
            if (!silently && !link.isClosed()) {
                link.close();
            }
        }
        discard();
    }

    void losePower() {
        kill(true);
        SimDisk.losePower(file, flushed, random);
        bootId++;
    }

    void wipe() {
        kill(random.nextBoolean());
        SimDisk.moveAway(file, clock.scheduled() + random.nextLong());
    }

    void restore(SimDisk.Image image, boolean inPlace) {
        if (inPlace) {
            kill(random.nextBoolean());
        } else {
            wipe();
        }
        SimDisk.write(file, image);
        onFlushed();
    }

    void discard() {
        engine = null;
        links.clear();
        lockedSegment = -1;
        if (store != null) {
            store.abandon();
            store = null;
        }
    }

    void onFlushed() {
        flushed = keepsFlushedImage ? SimDisk.read(file) : null;
    }

    void pause(long durationNs) {
        pausedUntilNs = clock.nowNs() + durationNs;
    }

    /** Holds a segment's lock, as a sibling process that was stopped in mid-write. */
    void pauseSibling(String key) {
        resumeSibling();
        sibling = new Replica(store);
        lockedSegment = sibling.tryLock(segmentOf(key)) ? segmentOf(key) : -1;
    }

    void resumeSibling() {
        if (lockedSegment >= 0) {
            sibling.unlock(lockedSegment);
            lockedSegment = -1;
        }
    }

    boolean canWrite(String key) {
        return store != null && segmentOf(key) != lockedSegment;
    }

    long put(String key, String value) {
        return write(key, value, 0);
    }

    long remove(String key) {
        return write(key, null, 0);
    }

    /** Returns the write's sequence. */
    long write(String key, String value, long expiry) {
        draft.key(bytes(key), 0, key.length());
        Draft entry = value == null ? draft.tombstone() : draft.value(bytes(value), 0, value.length(), expiry);
        wake();
        return store.writer().write(entry, Writer.ALWAYS, null, false);
    }

    String get(String key) {
        Entry entry = entry(key);
        return entry == null || (entry.expiry != 0 && entry.expiry <= epochMicros()) ? null : entry.value;
    }

    Entry entry(String key) {
        EntryView view = store.newFetcher(true).find(bytes(key), 0, key.length());
        return view == null ? null : copy(view);
    }

    /** The entries that are live by this host's clock. */
    Map<String, Entry> contents() {
        Map<String, Entry> contents = new HashMap<>();
        FeedReader reader = new FeedReader(store);
        for (int segment = 0; segment < Wire.SEGMENTS; segment++) {
            if (store.entries(segment) == 0) {
                continue;
            }
            reader.start(segment, 0);
            for (EntryView view = reader.next(); view != null; view = reader.next()) {
                if (view.isLiveAt(epochMicros())) {
                    contents.put(keyOf(view), copy(view));
                }
            }
        }
        return contents;
    }

    boolean isReplicating() {
        return engine != null;
    }

    boolean isLiveWith(int peer) {
        return map.hasPeer(peer) && map.state(peer) == PeerState.LIVE;
    }

    static int segmentOf(String key) {
        return Segments.of(bytes(key), 0, key.length());
    }

    static String keyOf(EntryView view) {
        return new String(view.array(), view.keyOffset(), view.keyLength(), StandardCharsets.ISO_8859_1);
    }

    void adopt(SimLink link, int dialledId) {
        links.add(link);
        link.connection = dialledId == 0 ? engine.accepted(link) : engine.dialled(link, dialledId);
        wake();
    }

    @Override
    public long nanoTime() {
        return nanoOrigin + clock.nowNs();
    }

    @Override
    public long epochMicros() {
        return EPOCH_MICROS + clock.nowNs() / 1000 + skewMicros;
    }

    @Override
    public long random() {
        return random.nextLong();
    }

    /** The engine's only such task is a flush. */
    @Override
    public void execute(Runnable task) {
        MapReplication asking = map;
        clock.after(random.nextLong(cluster.maxFlushNs), () -> {
            if (engine != null && map == asking) {
                onFlushed();
                task.run();
            }
        });
    }

    @Override
    public void wake() {
        runAfter(1 + random.nextLong(50 * SimClock.MICROSECOND));
    }

    @Override
    public void onPeerDown(int hostId) {
        redialSoon();
    }

    @Override
    public void onPeerState(String name, int hostId, int state) {
        if (state == PeerState.LIVE) {
            cluster.observer.onLive(this, hostId);
        }
    }

    @Override
    public void onRefused(int hostId, String reason) {
        refusals.add(reason);
    }

    @Override
    public void onStaleFile(String name, String reason) {
        stale = true;
    }

    @Override
    public void onFailure(Exception failure) {
        if (!failure.equals(expectedFailure)) {
            throw new AssertionError("host " + id + " threw", failure);
        }
    }

    private void addMap() {
        open();
        if (MapReplication.isStale(store)) {
            resumeSibling();
            store.close();
            store = null;
            Store.setAside(file);
            setAsides++;
            cluster.observer.onSetAside(this);
            open();
        }
        stale = false;
        // It does not take the lead, which would start a thread and a socket for wake-ups; write() wakes it instead.
        map = engine.addMap(SimCluster.MAP, store, new Replica(store), audit);
    }

    private void runAfter(long delayNs) {
        long timeNs = Math.max(clock.nowNs() + delayNs, pausedUntilNs);
        if (engine != null && timeNs < wakeNs) {
            wakeNs = timeNs;
            clock.after(timeNs - clock.nowNs(), () -> {
                if (wakeNs == timeNs) {
                    wakeNs = Long.MAX_VALUE;
                    dutyCycle();
                }
            });
        }
    }

    private void dutyCycle() {
        if (engine == null || clock.nowNs() < pausedUntilNs) {
            wake();
            return;
        }
        cycles++;
        int work = 0;
        for (int i = 0; i < links.size(); i++) {
            work += links.get(i).poll();
        }
        work += engine.doWork();
        links.removeIf(SimLink::isClosed);
        cluster.observer.afterCycle(this);
        if (stale) {
            engine.removeMap(SimCluster.MAP);
            addMap();
            work++;
        }
        runAfter(Math.max(10 * SimClock.MICROSECOND, work > 0 ? 0 : engine.prepareToSleep()));
    }

    private void redialSoon() {
        if (!redialling) {
            redialling = true;
            clock.after(random.nextLong(REDIAL_NS), this::redial);
        }
    }

    private void redial() {
        redialling = false;
        for (int peer : members) {
            if (engine != null && engine.needsLink(peer) && dials.test(peer)) {
                SimHost target = cluster.hosts.get(peer);
                if (target != null && !links.contains(dialled.get(peer)) && clock.nowNs() >= pausedUntilNs) {
                    dialled.put(peer, cluster.network.connect(this, target, peer));
                }
                redialSoon();
            }
        }
    }

    private Entry copy(EntryView view) {
        byte[] value = new byte[view.valueLength()];
        if (view.isWhole()) {
            System.arraycopy(view.array(), view.valueOffset(), value, 0, value.length);
        } else {
            store.newFetcher(false).readValue(view, 0, value, 0, value.length);
        }
        String text = view.isTombstone() ? null : new String(value, StandardCharsets.ISO_8859_1);
        return new Entry(view.stamp(), view.origin(), view.expiry(), text);
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }
}

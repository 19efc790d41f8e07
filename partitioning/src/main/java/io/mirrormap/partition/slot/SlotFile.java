package io.mirrormap.partition.slot;

import io.mirrormap.LockTimeoutException;
import io.mirrormap.MapFileException;
import io.mirrormap.MapFullException;
import io.mirrormap.MapStatistics;
import io.mirrormap.MirrorMapException;
import io.mirrormap.codec.ByteSink;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.feed.Replica;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Fetcher;
import io.mirrormap.store.Outcome;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * This host's file of a partitioned map, an ordinary map file in which each segment is a slot. The replicator thread is
 * its only writer. Any thread may use a {@link Finder} of its own.
 */
public final class SlotFile implements AutoCloseable {
    private static final System.Logger LOG = System.getLogger(SlotFile.class.getName());

    /** Only the store's own housekeeping competes for a segment, and briefly. */
    private static final long BUSY_NS = TimeUnit.MILLISECONDS.toNanos(200);

    private static final long PROBLEM_NS = TimeUnit.SECONDS.toNanos(10);

    private record Problem(String text, long untilNs) {}

    /** Looks keys up without a lock. */
    final class Finder {
        private final Fetcher fetcher;

        private Finder(boolean checked) {
            fetcher = store.newFetcher(checked);
        }

        /** The key's entry, be it a tombstone or expired; valid until the next call. */
        @Nullable
        EntryView find(byte[] key) {
            long damagedBefore = fetcher.damaged();
            EntryView entry = fetcher.find(key, 0, key.length);
            if (fetcher.damaged() != damagedBefore) {
                provenance.noteDamage();
            }
            return entry;
        }

        /** Null if the entry is a large one and has been replaced since, which the replicator thread never sees. */
        byte @Nullable [] valueOf(EntryView entry) {
            if (entry.isWhole()) {
                return Arrays.copyOfRange(
                        entry.array(), entry.valueOffset(), entry.valueOffset() + entry.valueLength());
            }
            byte[] value = new byte[entry.valueLength()];
            return fetcher.readValue(entry, 0, value, 0, value.length) ? value : null;
        }
    }

    private final MapConfig config;
    private final boolean capped;
    private final Store store;
    private final Replica replica;
    private final Provenance provenance;
    private final Finder own;
    private final ThreadLocal<Finder> finders;
    private volatile Problem problem = new Problem("", 0);

    private SlotFile(MapConfig config, Store store, Replica replica) {
        this.config = config;
        this.capped = config.maxEntries() > 0 || config.maxBytes() > 0;
        this.store = store;
        this.replica = replica;
        this.provenance = new Provenance(replica);
        this.own = new Finder(true);
        this.finders = ThreadLocal.withInitial(() -> new Finder(config.checkedReads()));
    }

    /** Opens or creates the file, and refuses one that holds a mirrored or standalone map's data. */
    public static SlotFile open(MapConfig config, int hostId) {
        Path path = config.file(hostId);
        try {
            Files.createDirectories(Objects.requireNonNull(path.getParent()));
        } catch (IOException e) {
            throw new MapFileException("cannot make the folder of " + path + "; check mapFileDataDirectory", e);
        }
        Store store = Store.open(
                path, new StoreOptions().permissions(config.filePermissions()).lockTimeout(config.lockTimeout()));
        try {
            if (!store.settings().partitioned() && store.changes() > 0) {
                throw new MapFileException(path + " holds a map that is not partitioned; remove replicationFactor from"
                        + " map \"" + config.name() + "\", or copy its entries into a partitioned map of another name");
            }
            Replica replica = new Replica(store);
            replica.join(hostId, new long[0]);
            store.updateSettings(settings -> settings.withPartitioned(true));
            LOG.log(Level.INFO, "host " + hostId + " keeps its slots of map \"" + config.name() + "\" in " + path);
            return new SlotFile(config, store, replica);
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
    }

    public MapConfig config() {
        return config;
    }

    public String map() {
        return config.name();
    }

    public Provenance provenance() {
        return provenance;
    }

    /** Why a write has lately failed, or "". Any thread. */
    public String problem() {
        Problem last = problem;
        return Clock.nowNs() < last.untilNs ? last.text : "";
    }

    public boolean hasEntries() {
        return statistics().entries() > 0;
    }

    public void force() {
        store.force();
    }

    @Override
    public void close() {
        store.close();
    }

    boolean isDamaged() {
        return provenance.isDamaged();
    }

    MapStatistics statistics() {
        return store.statistics();
    }

    long now() {
        return store.now();
    }

    long sequence(int slot) {
        return store.sequence(slot);
    }

    long entries(int slot) {
        return store.entries(slot);
    }

    boolean isLive(EntryView entry) {
        return !entry.isTombstone() && (entry.expiry() == 0 || entry.isLiveAt(now()));
    }

    static byte[] keyOf(EntryView entry) {
        return Arrays.copyOfRange(entry.array(), entry.keyOffset(), entry.keyOffset() + entry.keyLength());
    }

    /** The calling thread's. */
    Finder finder() {
        return finders.get();
    }

    @Nullable
    EntryView find(byte[] key) {
        return own.find(key);
    }

    byte[] valueOf(EntryView entry) {
        return Objects.requireNonNull(own.valueOf(entry));
    }

    FeedReader newReader() {
        return new FeedReader(store);
    }

    /** The reader's next entry. Damage that it passes over is noted. */
    @Nullable
    EntryView next(FeedReader reader) {
        long damagedBefore = reader.damaged();
        EntryView entry = reader.next();
        if (reader.damaged() != damagedBefore) {
            provenance.noteDamage();
        }
        return entry;
    }

    /** Writes the length of an entry that was just read, and then all of it. */
    void writeWhole(EntryView entry, ByteSink out) {
        out.writeInt(entry.length());
        out.writeBytes(entry.array(), entry.offset(), entry.isWhole() ? entry.length() : entry.headLength());
        if (!entry.isWhole()) {
            out.writeBytes(valueOf(entry));
        }
    }

    /** Refuses a write that would take the file past a cap of the config. Only a primary asks: a backup must follow. */
    void requireRoom(byte[] key, byte[] value) {
        if (!capped) {
            return;
        }
        EntryView old = find(key);
        boolean isNew = old == null || old.isTombstone();
        long growth = (long) value.length + (old == null || isNew ? key.length : -old.valueLength());
        MapStatistics held = statistics();
        if (isNew && config.maxEntries() > 0 && held.entries() >= config.maxEntries()) {
            throw new MapFullException(store.path() + " is at its cap; raise maxEntries, or join another host");
        }
        if (growth > 0 && config.maxBytes() > 0 && held.entryBytes() + growth > config.maxBytes()) {
            throw new MapFullException(store.path() + " is at its cap; raise maxBytes, or join another host");
        }
    }

    /** Writes a value, or a tombstone for null, and returns its sequence. */
    long write(int slot, byte[] key, byte @Nullable [] value, long expiry) {
        for (long sinceNs = 0; ; sinceNs = yieldToHousekeeping(sinceNs)) {
            if (replica.tryLock(slot)) {
                try {
                    long sequence = replica.write(key, value, expiry);
                    if (sequence >= 0) {
                        return sequence;
                    }
                } finally {
                    replica.unlock(slot);
                }
            }
        }
    }

    /** Stores the primary's entry, whatever the stamps. */
    void overwrite(int slot, EntryView entry) {
        Outcome outcome = entry.isWhole() && entry.segment() == slot ? Outcome.BUSY : Outcome.DAMAGED;
        for (long sinceNs = 0; outcome == Outcome.BUSY; ) {
            if (replica.tryLock(slot)) {
                try {
                    outcome = replica.overwrite(entry);
                } finally {
                    replica.unlock(slot);
                }
            }
            sinceNs = outcome == Outcome.BUSY ? yieldToHousekeeping(sinceNs) : 0;
        }
        if (outcome != Outcome.APPLIED) {
            throw new MirrorMapException("an entry for " + store.path() + " arrived damaged");
        }
    }

    /** Empties the slot, unless it is busy. */
    void drop(int slot) {
        if (replica.tryLock(slot)) {
            try {
                replica.dropSegment(slot);
            } finally {
                replica.unlock(slot);
            }
        }
    }

    boolean hasTombstones(int slot) {
        return replica.tombstones(slot) > 0;
    }

    void purge(int slot, long throughSequence) {
        replica.purge(slot, throughSequence);
    }

    /** Records the cluster's shapes in the file, for tools and for processes that read it. */
    void adoptShapes(String keyShape, String valueShape) {
        if (!keyShape.isEmpty() && !valueShape.equals(store.valueShape())) {
            try {
                store.adoptShapes(keyShape, valueShape);
            } catch (MirrorMapException e) {
                noteWriteFailure(e);
            }
        }
    }

    void noteWriteFailure(MirrorMapException failure) {
        String text = "map \"" + map() + "\" cannot write its file: " + failure.getMessage();
        if (problem().isEmpty()) {
            LOG.log(Level.WARNING, text);
        }
        problem = new Problem(text, Clock.nowNs() + PROBLEM_NS);
    }

    private long yieldToHousekeeping(long sinceNs) {
        long nowNs = Clock.nowNs();
        if (sinceNs != 0 && nowNs - sinceNs > BUSY_NS) {
            throw new LockTimeoutException("a segment of " + store.path() + " stayed locked");
        }
        Thread.yield();
        return sinceNs == 0 ? nowNs : sinceNs;
    }
}

package io.mirrormap.feed;

import io.mirrormap.MapFileException;
import io.mirrormap.MapFullException;
import io.mirrormap.file.Consumers;
import io.mirrormap.file.Control;
import io.mirrormap.file.Layout;
import io.mirrormap.store.Draft;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Fetcher;
import io.mirrormap.store.LargeEntry;
import io.mirrormap.store.Merger;
import io.mirrormap.store.Outcome;
import io.mirrormap.store.PeerState;
import io.mirrormap.store.Store;
import java.lang.invoke.VarHandle;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A store as its replicator sees it. For one thread, but for {@link #flush}. Only {@link #join}, {@link #flush} and
 * the first {@link #peer} call for a host can wait.
 */
public final class Replica {
    private final Store store;
    private final Control control;
    private final Consumers consumers;
    private final Merger merger;
    private final Fetcher fetcher;
    private final Draft draft = new Draft();
    private @Nullable Runnable waker;
    private @Nullable Throwable failure;
    private boolean leading;
    private long changesSeen = -1;

    public Replica(Store store) {
        this.store = store;
        this.control = store.file().control();
        this.consumers = store.file().consumers();
        this.merger = store.newMerger();
        this.fetcher = store.newFetcher(true);
    }

    public Store store() {
        return store;
    }

    /** Becomes the host's one replicator of this file, unless a live one exists. */
    public boolean tryLead() {
        store.file().processes().checkListed();
        if (!leading && consumers.tryTake(Consumers.REPLICATOR)) {
            leading = true;
            store.file().pages().discardStaged();
            store.acknowledgements().expectSignals(true);
            if (waker != null) {
                consumers.onWake(Consumers.REPLICATOR, waker);
            }
        }
        return leading;
    }

    public void resign() {
        if (leading) {
            leading = false;
            store.acknowledgements().expectSignals(false);
            store.acknowledgements().forbidBlocking(null);
            consumers.release(Consumers.REPLICATOR);
        }
    }

    /** Records the file's host and its cluster, as a set of 256 bits. From now on removes leave tombstones. */
    public void join(int hostId, long[] members) {
        BitSet hosts = BitSet.valueOf(members);
        hosts.set(hostId);
        List<Integer> ids = hosts.stream().boxed().toList();
        boolean first = store.hostId() == 0;
        consumers.keepTombstones(Consumers.REPLICATOR);
        store.file().descriptions().update(old -> {
            if (old.hostId() != 0 && old.hostId() != hostId) {
                throw new MapFileException(store.path() + " belongs to host " + old.hostId() + ", not to host " + hostId
                        + "; give each host a data folder of its own, such as data/$hostId");
            }
            return old.withCluster(hostId, ids);
        });
        if (first) {
            store.locks().awaitWriters();
        }
    }

    public long sequence(int segment) {
        return store.sequence(segment);
    }

    /** Returns the first segment from this one on whose sequence is not the one seen, or else the number of them. */
    public int nextChanged(long[] seen, int from) {
        int segment = from;
        // Plain loads make the loop several times faster. The caller reads the sequence again, with its fence.
        while (segment < Layout.SEGMENT_COUNT
                && control.get(Layout.segment(segment) + Layout.SEGMENT_SEQUENCE) == seen[segment]) {
            segment++;
        }
        // Keeps the compiler from reusing these loads at the next call.
        VarHandle.acquireFence();
        return segment;
    }

    public long changes() {
        return store.changes();
    }

    public long entries(int segment) {
        return store.entries(segment);
    }

    public int tombstones(int segment) {
        return (int) control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_TOMBSTONES);
    }

    public long floor(int segment) {
        return control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_FLOOR);
    }

    /** Returns false if the segment is busy. The caller must not hold its lock. */
    public boolean raiseFloor(int segment, long stamp) {
        if (stamp <= floor(segment)) {
            return true;
        }
        if (!tryLock(segment)) {
            return false;
        }
        merger.raiseFloor(segment, stamp);
        unlock(segment);
        return true;
    }

    /** Returns a number that is new after each rebuilding of the file, and in each backup; 0 before the first. */
    public long salvages() {
        return control.getAcquire(Layout.SALVAGE_ID);
    }

    public long damagedEntries() {
        return store.damagedEntries();
    }

    /** Returns once every change made before the call is on the disk. Any thread may call it. */
    public void flush() {
        store.force();
    }

    public boolean tryLock(int segment) {
        return store.locks().tryLock(segment);
    }

    /** Each try spins for some microseconds, which a running writer needs. One that is paused is not waited for. */
    public boolean tryLock(int segment, int tries) {
        for (int i = 0; i < tries; i++) {
            if (tryLock(segment)) {
                return true;
            }
        }
        return false;
    }

    /** If a call failed under the lock, the segment is repaired by whoever takes it next. */
    public void unlock(int segment) {
        Throwable failed = failure;
        if (failed == null) {
            store.locks().unlock(segment);
        } else {
            failure = null;
            store.locks().unlockAfter(segment, failed);
        }
    }

    /** Under the lock of the entry's segment; see {@link Merger#apply(EntryView, long, boolean)}. */
    public Outcome apply(EntryView entry, long settledSequence) {
        return merge(entry, null, settledSequence, false);
    }

    public Outcome apply(LargeEntry entry, long settledSequence) {
        return merge(entry.head(), entry, settledSequence, false);
    }

    /** Under the lock: stores the entry with a new sequence, whatever the stamps. */
    public Outcome overwrite(EntryView entry) {
        return merge(entry, null, Long.MAX_VALUE, true);
    }

    public Outcome overwrite(LargeEntry entry) {
        return merge(entry.head(), entry, Long.MAX_VALUE, true);
    }

    /** Under the lock: a write of this host's own; no value makes a tombstone. Returns its sequence, or -1 if busy. */
    public long write(byte[] key, byte @Nullable [] value, long expiry) {
        draft.key(key, 0, key.length);
        Draft entry = value == null ? draft.tombstone() : draft.value(value, 0, value.length, expiry);
        try {
            return store.writer().writeHoldingLock(entry);
        } catch (RuntimeException | Error e) {
            note(e);
            throw e;
        } finally {
            draft.trim();
        }
    }

    /** Under the lock: empties a segment and leaves no tombstones. */
    public void dropSegment(int segment) {
        try {
            store.sweeper().drop(segment);
        } catch (RuntimeException | Error e) {
            note(e);
            throw e;
        }
    }

    /** Has {@link #loser} kept, which costs a copy of each replaced entry. */
    public void keepLosers(boolean keep) {
        merger.keepLosers(keep);
    }

    /** Returns what the last applied entry replaced; of a large entry only the head. */
    public @Nullable EntryView loser() {
        return merger.loser();
    }

    /** Returns the sequence of what the last applied entry replaced if that was owed, or else 0. */
    public long replacedOwedSequence() {
        return merger.replacedOwedSequence();
    }

    public int replacedOrigin() {
        return merger.replacedOrigin();
    }

    public @Nullable EntryView find(byte[] key, int offset, int length) {
        return fetcher.find(key, offset, length);
    }

    /** The head must be a view that a reader of this store returned, and has not reused since. */
    public boolean readValue(EntryView head, int valueOffset, byte[] into, int offset, int length) {
        return fetcher.readValue(head, valueOffset, into, offset, length);
    }

    public @Nullable LargeEntry stage(EntryView head) {
        return merger.stage(head);
    }

    /** Frees tombstones up to a sequence. Returns how many, or -1 if busy. The caller must not hold the lock. */
    public int purge(int segment, long throughSequence) {
        return store.sweeper().purge(segment, throughSequence);
    }

    /** Sets what wakes the replicator once it is {@linkplain #arm armed}. */
    public void onChange(Runnable wake) {
        waker = wake;
        if (leading) {
            consumers.onWake(Consumers.REPLICATOR, wake);
        }
    }

    /** Call before sleeping. Returns false if something has changed since {@link #disarm}, or a writer is at work. */
    public boolean arm() {
        return consumers.arm(Consumers.REPLICATOR, changesSeen);
    }

    /** Call before reading sequences. Returns their sum, so that a caller can skip them if it has not moved. */
    public long disarm() {
        consumers.disarm(Consumers.REPLICATOR);
        changesSeen = store.changes();
        return changesSeen;
    }

    /** Host 0 stands for this node itself. */
    public PeerState peer(int hostId) {
        return store.peer(hostId);
    }

    public void signalAcknowledged() {
        store.acknowledgements().signal();
    }

    public void forbidBlocking(@Nullable Thread thread) {
        store.acknowledgements().forbidBlocking(thread);
    }

    private Outcome merge(EntryView entry, @Nullable LargeEntry large, long settledSequence, boolean forced) {
        try {
            return large == null
                    ? merger.apply(entry, settledSequence, forced)
                    : merger.apply(large, settledSequence, forced);
        } catch (RuntimeException | Error e) {
            note(e);
            throw e;
        }
    }

    private void note(Throwable thrown) {
        if (!(thrown instanceof MapFullException)) {
            failure = thrown;
        }
    }
}

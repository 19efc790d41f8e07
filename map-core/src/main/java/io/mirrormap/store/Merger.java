package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.PageTable;
import io.mirrormap.file.Pages;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Takes in other hosts' entries, under segment locks that the caller holds. It never waits. For one thread. */
public final class Merger {
    private final MapFile file;
    private final Control control;
    private final Heap heap;
    private final SegmentLocks locks;
    private final Editor editor;
    private final LongSupplier clock;
    private final Fetcher losers;
    private final Found stored = new Found();
    private boolean keepLosers;
    private @Nullable EntryView loser;
    private long replacedOwedSequence;
    private int replacedOrigin;

    Merger(MapFile file, SegmentLocks locks, Editor editor, Fetcher losers, LongSupplier clock) {
        this.file = file;
        this.control = file.control();
        this.heap = file.heap();
        this.locks = locks;
        this.editor = editor;
        this.losers = losers;
        this.clock = clock;
    }

    /**
     * Stores a whole entry if it wins, or in any case if {@code forced}. It inherits the debt of an owed entry with a
     * sequence greater than the settled one.
     */
    public Outcome apply(EntryView entry, long settledSequence, boolean forced) {
        return entry.isIntact() ? applyMending(entry, null, settledSequence, forced) : Outcome.DAMAGED;
    }

    /** As for a whole entry. Unless the outcome is BUSY, the staged entry is spent. */
    public Outcome apply(LargeEntry entry, long settledSequence, boolean forced) {
        Outcome outcome = entry.isIntact() ? applyMending(entry.head, entry, settledSequence, forced) : Outcome.DAMAGED;
        if (outcome != Outcome.BUSY) {
            entry.abort();
        }
        return outcome;
    }

    /** Makes room for an entry of more than 16 KiB, and needs no segment lock. Returns null if busy. */
    public @Nullable LargeEntry stage(EntryView head) {
        int bytes = Blocks.sizeFor(Entries.STAMP + head.length());
        if (bytes <= Blocks.MAX_SMALL_BYTES) {
            throw new IllegalArgumentException("an entry of " + head.length() + " bytes must come whole");
        }
        long address = file.pages().allocate(PageTable.STAGING, bytes, bytes, false);
        return address == Pages.BUSY ? null : new LargeEntry(file, head, address, bytes);
    }

    public void raiseFloor(int segment, long stamp) {
        editor.raiseFloor(segment, Math.min(stamp, Entries.MAX_REMOTE_STAMP));
    }

    public void keepLosers(boolean keep) {
        keepLosers = keep;
    }

    public @Nullable EntryView loser() {
        return loser;
    }

    public long replacedOwedSequence() {
        return replacedOwedSequence;
    }

    public int replacedOrigin() {
        return replacedOrigin;
    }

    /** Stores an entry as it is, in a file that nobody else has open. */
    void restore(EntryView entry, @Nullable LargeEntry large, boolean owed) {
        if (store(entry, large, editor.find(entry.segment(), entry), owed) != Outcome.APPLIED) {
            throw new IllegalStateException(file.path() + " was opened by somebody else while it was being written");
        }
    }

    private Outcome applyMending(EntryView entry, @Nullable LargeEntry large, long settledSequence, boolean forced) {
        if (entry.stamp() > Entries.MAX_REMOTE_STAMP) {
            return Outcome.DAMAGED;
        }
        try {
            return applyLocked(entry, large, settledSequence, forced);
        } catch (RuntimeException e) {
            if (!locks.mend(entry.segment(), e)) {
                throw e;
            }
            return applyLocked(entry, large, settledSequence, forced);
        }
    }

    private Outcome applyLocked(EntryView entry, @Nullable LargeEntry large, long settledSequence, boolean forced) {
        int segment = entry.segment();
        long hit = editor.find(segment, entry);
        long old = Index.address(hit);
        if (old != 0 && !forced) {
            int order = compare(entry, large, old);
            if (order <= 0) {
                return order == 0 ? Outcome.DUPLICATE : Outcome.IGNORED;
            }
        }
        noteReplaced(entry, old);
        return store(entry, large, hit, replacedOwedSequence > settledSequence);
    }

    private Outcome store(EntryView entry, @Nullable LargeEntry large, long firstHit, boolean owed) {
        int segment = entry.segment();
        long hit = firstHit;
        long old = Index.address(hit);
        if (old == 0 && editor.isIndexFull(segment)) {
            if (!editor.renewIndex(segment, false)) {
                return Outcome.BUSY;
            }
            hit = editor.find(segment, entry);
        }
        if (large == null) {
            return editor.store(segment, hit, entry, owed, false) == Editor.BUSY ? Outcome.BUSY : Outcome.APPLIED;
        }
        int oldBytes = old == 0 ? 0 : editor.blockBytesAt(old);
        large.handToSegment(segment);
        control.add(Layout.segment(segment) + Layout.SEGMENT_OWNED_BYTES, large.blockBytes);
        editor.commit(segment, hit, oldBytes, entry, large.address, owed);
        return Outcome.APPLIED;
    }

    private int compare(EntryView entry, @Nullable LargeEntry large, long old) {
        long now = entry.isTombstone() && entry.expiry != 0 ? clock.getAsLong() : 0;
        int order = Precedence.compare(entry, large == null ? 0 : large.address, heap, old, now);
        // A damaged stamp or value must not turn away the good copy that a peer sends.
        if (order <= 0 && !isIntact(old)) {
            throw new DamageFound("the entry", old);
        }
        return order;
    }

    private boolean isIntact(long address) {
        int length = Entries.plausibleLengthAt(heap, address);
        if (length == 0 || length > Blocks.MAX_SMALL_BYTES) {
            return length != 0
                    && Entries.isIntactAt(heap, address, length, file.identity().salt());
        }
        int lengths = Entries.lengthsAt(heap, address);
        stored.copy(heap, address, heap.get(address), lengths, length - Entries.valueOffset(lengths), true);
        return stored.isIntact(address, file.identity().salt());
    }

    private void noteReplaced(EntryView entry, long old) {
        long local = old == 0 ? 0 : heap.get(old);
        replacedOwedSequence = (local & Entries.OWED) != 0 ? Entries.sequence(local) : 0;
        replacedOrigin = old == 0 ? 0 : (int) heap.get(old + Entries.STAMP) & 0xFF;
        if (keepLosers) {
            loser = old == 0 ? null : losers.find(entry.array, entry.keyOffset(), entry.keyLength());
        }
    }
}

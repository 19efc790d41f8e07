package io.mirrormap.store;

import io.mirrormap.MapFullException;
import io.mirrormap.file.Control;
import io.mirrormap.file.Description;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;

/** Reclaims expired entries, tombstones that nobody needs any more, and free space. */
public final class Sweeper {
    private final MapFile file;
    private final Control control;
    private final Heap heap;
    private final SegmentLocks locks;
    private final Editor editor;
    private final Blocks blocks;

    /** Keeps the compiler from dropping the loads of {@link #warm}. */
    @SuppressWarnings("unused")
    private long warmed;

    Sweeper(MapFile file, SegmentLocks locks, Editor editor, Blocks blocks) {
        this.file = file;
        this.control = file.control();
        this.heap = file.heap();
        this.locks = locks;
        this.editor = editor;
        this.blocks = blocks;
    }

    /** Returns whether a segment may hold an entry that has expired. */
    public boolean hasExpired(int segment, long now) {
        long next = control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_NEXT_EXPIRY);
        return next != 0 && next <= now;
    }

    /** Frees the tombstones up to a sequence that every listener has heard. Returns how many, or -1 if busy. */
    public int purge(int segment, long throughSequence) {
        return (int) locks.tryWith(segment, () -> purgeHoldingLock(segment, throughSequence));
    }

    /** Empties a segment, whose lock the caller holds, and leaves no tombstones. */
    public void drop(int segment) {
        long index = control.get(Layout.segment(segment) + Layout.SEGMENT_INDEX);
        for (int position = Index.capacity(index) - 1; position >= 0; position--) {
            if (Index.isUsed(heap.get(Index.slotAddress(index, position)))) {
                editor.purge(segment, position);
            }
        }
        blocks.merge(segment);
    }

    /** Does what is due in a segment, unless its lock is held. */
    void sweep(int segment, long now, boolean mayMerge) {
        boolean expired = hasExpired(segment, now) && !description().settings().partitioned();
        if (expired || mayPurge(segment) || (mayMerge && blocks.isWorthMerging(segment))) {
            if (expired) {
                warm(segment);
            }
            locks.tryWith(segment, () -> {
                sweepHoldingLock(segment, now);
                if (mayMerge && blocks.isWorthMerging(segment)) {
                    blocks.merge(segment);
                }
                return 0;
            });
        }
    }

    void sweepHoldingLock(int segment, long now) {
        // The copies of a partitioned map stay equal only if its primary alone changes them.
        if (hasExpired(segment, now) && !description().settings().partitioned()) {
            expire(segment, now);
        }
        if (mayPurge(segment)) {
            purgeHoldingLock(segment, Long.MAX_VALUE);
        }
    }

    /** In a cluster the replicator decides, once every peer has confirmed. */
    private boolean mayPurge(int segment) {
        int header = Layout.segment(segment);
        return control.get(header + Layout.SEGMENT_TOMBSTONES) > 0
                && (control.getAcquire(Layout.KEEPERS) & 1) == 0
                && file.consumers().heardByAll(segment) > control.get(header + Layout.SEGMENT_PURGED);
    }

    private long purgeHoldingLock(int segment, long throughSequence) {
        int header = Layout.segment(segment);
        long index = control.get(header + Layout.SEGMENT_INDEX);
        long sequence = control.get(header + Layout.SEGMENT_SEQUENCE);
        long through =
                Math.min(Math.min(throughSequence, sequence), file.consumers().heardByAll(segment));
        long done = control.get(header + Layout.SEGMENT_PURGED);
        long before = control.get(header + Layout.SEGMENT_TOMBSTONES);
        if (before > 0 && through > done) {
            blocks.moveVersion(segment);
            if (done >= Math.max(control.get(header + Layout.SEGMENT_RING_START), sequence - Index.ringKeeps(index))) {
                for (long change = done + 1; change <= through; change++) {
                    purgeTag(segment, index, heap.getInt(Index.ringAddress(index, change)), through);
                }
            } else {
                for (int position = Index.capacity(index) - 1; position >= 0; position--) {
                    purgeIfDue(segment, position, heap.get(Index.slotAddress(index, position)), through);
                }
            }
            control.put(header + Layout.SEGMENT_NEXT_MERGE, 0);
        }
        control.put(header + Layout.SEGMENT_PURGED, Math.max(done, through));
        return before - control.get(header + Layout.SEGMENT_TOMBSTONES);
    }

    private void purgeTag(int segment, long index, int tag, long through) {
        for (long hit = Index.withTag(heap, index, tag, 0);
                hit != 0;
                hit = Index.withTag(heap, index, tag, Index.steps(hit))) {
            purgeIfDue(segment, Index.position(index, tag, hit), Index.slot(tag, Index.address(hit)), through);
        }
    }

    private void purgeIfDue(int segment, int position, long slot, long through) {
        long address = Index.address(slot);
        if (Index.isUsed(slot)
                && Entries.isTombstone(Entries.lengthsAt(heap, address))
                && Entries.sequence(heap.get(address)) <= through) {
            editor.purge(segment, position);
        }
    }

    private void expire(int segment, long now) {
        int header = Layout.segment(segment);
        long index = control.get(header + Layout.SEGMENT_INDEX);
        Draft stub = new Draft();
        long next = Long.MAX_VALUE;
        long reclaimed = 0;
        for (int position = Index.capacity(index) - 1; position >= 0; position--) {
            long slot = heap.get(Index.slotAddress(index, position));
            int lengths = Index.isUsed(slot) ? Entries.lengthsAt(heap, Index.address(slot)) : 0;
            if (Entries.expires(lengths) && !Entries.isTombstone(lengths)) {
                long expiry = Entries.expiryAt(heap, Index.address(slot), lengths);
                if (expiry <= now && reclaim(segment, position, Index.address(slot), expiry, stub)) {
                    reclaimed++;
                } else {
                    next = Math.min(next, expiry);
                }
            }
        }
        control.put(header + Layout.SEGMENT_NEXT_EXPIRY, next == Long.MAX_VALUE ? 0 : next);
        control.addAtomically(Layout.EXPIRATIONS, reclaimed);
    }

    /** Where tombstones are kept, leaves one with the entry's stamp, origin, expiry and debt. */
    private boolean reclaim(int segment, int position, long address, long expiry, Draft stub) {
        if (control.getAcquire(Layout.KEEPERS) == 0) {
            editor.erase(segment, position);
            return true;
        }
        // The stub gets a fresh checksum, which must not vouch for a damaged key or stamp.
        editor.requireIntact(address);
        byte[] key = Entries.keyAt(heap, address);
        EntryView entry = stub.key(key, 0, key.length).tombstone(expiry).stamped(heap.get(address + Entries.STAMP));
        boolean owed = (heap.get(address) & Entries.OWED) != 0;
        try {
            return editor.store(segment, Index.slot(position, address), entry, owed, false) != Editor.BUSY;
        } catch (MapFullException untilThereIsRoom) {
            return false;
        }
    }

    /** Pulls the entries' headers into the cache first, so that the lock is held for a fraction of the time. */
    private void warm(int segment) {
        long index = control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_INDEX);
        long end = file.pages().table().end();
        long sum = 0;
        for (int position = 0; position < Index.capacity(index); position++) {
            long address = Index.address(heap.get(Index.slotAddress(index, position)));
            sum += address + Entries.KEY < end ? heap.get(address + Entries.CHECK) : 0;
        }
        warmed = sum;
    }

    private Description description() {
        return file.descriptions().current();
    }
}

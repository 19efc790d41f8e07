package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.PageTable;
import java.lang.System.Logger.Level;

/**
 * Derives a segment's counts and free space from its index and the page table, under its lock. This is what follows a
 * takeover from a dead writer, and it can itself be cut short at any point and begun again.
 */
final class Rebuilder {
    private static final System.Logger LOG = System.getLogger(Rebuilder.class.getName());

    private final MapFile file;
    private final Control control;
    private final Heap heap;
    private final PageTable table;
    private final Blocks blocks;

    Rebuilder(MapFile file, Blocks blocks) {
        this.file = file;
        this.control = file.control();
        this.heap = file.heap();
        this.table = file.pages().table();
        this.blocks = blocks;
    }

    void takeOver(int segment) {
        rebuild(segment, false);
        control.addAtomically(Layout.RECOVERIES, 1);
    }

    /** Drops the entries that cannot be right; all that fail their checksum, if {@code checked}. */
    void rebuild(int segment, boolean checked) {
        Census census = takeCensus(segment, checked);
        if (!checked && census.blocks.overlaps()) {
            census = takeCensus(segment, true);
        }
        int header = Layout.segment(segment);
        long sequence = Math.max(control.get(header + Layout.SEGMENT_SEQUENCE), census.lastSequence);
        control.put(header + Layout.SEGMENT_RING_START, sequence);
        // Release: partner of the acquire in Reader.sequence; whoever sees the count sees that the ring is void.
        control.putRelease(header + Layout.SEGMENT_SEQUENCE, sequence);
        control.put(header + Layout.SEGMENT_ENTRIES, census.entries);
        control.put(header + Layout.SEGMENT_ENTRY_BYTES, census.entryBytes);
        control.put(header + Layout.SEGMENT_TOMBSTONES, census.tombstones);
        control.put(header + Layout.SEGMENT_TOMBSTONE_BYTES, census.tombstoneBytes);
        control.put(header + Layout.SEGMENT_USED_SLOTS, census.usedSlots);
        control.put(header + Layout.SEGMENT_NEXT_EXPIRY, census.nextExpiry);
        control.put(header + Layout.SEGMENT_NEXT_MERGE, 0);
        blocks.forget(segment);
        freeGaps(segment, census.blocks);
    }

    private Census takeCensus(int segment, boolean checked) {
        Census census = new Census(file, segment);
        long dropped = census.take(checked, (slot, address) -> heap.putRelease(slot, Index.DELETED));
        if (dropped > 0) {
            control.addAtomically(Layout.DAMAGED, dropped);
            LOG.log(
                    Level.WARNING,
                    () -> file.path() + ": dropped " + dropped + " damaged entries of segment " + segment
                            + "; a replicated map fetches them again from its peers");
        }
        return census;
    }

    private void freeGaps(int segment, BlockList used) {
        int owned = Layout.segment(segment) + Layout.SEGMENT_OWNED_BYTES;
        control.put(owned, 0);
        int[] next = {0};
        table.forEachRun(PageTable.ownerFor(segment), (start, end) -> {
            control.add(owned, end - start);
            long at = start;
            for (; next[0] < used.count() && used.start(next[0]) < end; next[0]++) {
                freeGap(segment, at, used.start(next[0]));
                at = Math.max(at, used.end(next[0]));
            }
            freeGap(segment, at, end);
        });
    }

    private void freeGap(int segment, long start, long end) {
        if (start < end) {
            // It may hold an entry that was never committed, or never marked as retired.
            heap.zero(start, end - start);
            blocks.free(segment, start, end);
        }
    }
}

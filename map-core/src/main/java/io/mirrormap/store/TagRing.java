package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;

/** Reads the tags of a segment's recent changes from its ring. Lock-free, and for one thread. */
public final class TagRing {
    private static final int BATCH = 32;

    private final Control control;
    private final Heap heap;
    private final Reader reader;
    private final int[] tags = new int[BATCH];
    private long first;
    private int count;

    TagRing(MapFile file, Reader reader) {
        this.control = file.control();
        this.heap = file.heap();
        this.reader = reader;
    }

    public void forget() {
        count = 0;
    }

    /** Returns the tag of a change, or -1 if the ring has lost it. The segment has had {@code through} changes. */
    public int tagOf(int segment, long sequence, long through) {
        boolean known = sequence >= first && sequence < first + count;
        return known || fill(segment, sequence, through) ? tags[(int) (sequence - first)] : -1;
    }

    private boolean fill(int segment, long from, long through) {
        first = from;
        for (int wanted = (int) Math.min(BATCH, through - from + 1); ; wanted = Math.max(1, wanted / 2)) {
            count = 0;
            long version = reader.version(segment);
            long index = reader.index(segment);
            if (index == 0 || from <= control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_RING_START)) {
                return false;
            }
            for (int i = 0; i < wanted; i++) {
                tags[i] = heap.getInt(Index.ringAddress(index, from + i)) & (1 << Index.TAG_BITS) - 1;
            }
            // Its fence is the partner of the one in Editor.announce.
            if (reader.isUnchanged(segment, version)) {
                count = from > reader.sequence(segment) - Index.ringKeeps(index) ? wanted : 0;
                return count > 0;
            }
        }
    }
}

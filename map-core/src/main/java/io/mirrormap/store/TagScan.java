package io.mirrormap.store;

import io.mirrormap.file.Heap;
import io.mirrormap.file.MapFile;
import java.util.Arrays;

/**
 * Lists, in rising order and once each, the tags of a segment's entries that changed after a sequence. Its place is a
 * tag, so it can rest for any time and the index can be resized under it. Lock-free, and for one thread.
 */
public final class TagScan {
    private static final int END = 1 << Index.TAG_BITS;
    private static final int STEP_SLOTS = 64;

    private final Heap heap;
    private final Reader reader;
    private long[] slots = new long[0];
    private int count;
    private int next;
    private int segment;
    private long afterSequence;
    private int fromTag = END;

    TagScan(MapFile file, Reader reader) {
        this.heap = file.heap();
        this.reader = reader;
    }

    public void start(int newSegment, long newAfterSequence, int firstTag) {
        segment = newSegment;
        afterSequence = newAfterSequence;
        fromTag = firstTag;
        count = 0;
        next = 0;
    }

    /** Returns -1 at the end. */
    public int next() {
        while (next == count) {
            if (fromTag == END) {
                return -1;
            }
            // A shorter step is over sooner, and so gets through between the writes to a busy segment.
            int width = STEP_SLOTS;
            while (!step(width)) {
                width = Math.max(1, width / 2);
            }
        }
        int tag = Index.tag(slots[next]);
        while (next < count && Index.tag(slots[next]) == tag) {
            next++;
        }
        return tag;
    }

    private boolean step(int width) {
        long version = reader.version(segment);
        long index = reader.index(segment);
        count = 0;
        next = 0;
        if (index == 0) {
            fromTag = END;
            return true;
        }
        // A writer's opening mends such a word, but a read-only one cannot.
        if (!Index.isPlausible(heap, index)) {
            throw reader.damaged();
        }
        int first = Index.home(index, fromTag);
        int toTag = (int) Math.min(END, (long) (first + width) << Index.TAG_BITS - Index.bits(index));
        for (int i = 0; i < Index.capacity(index); i++) {
            long slot = heap.getAcquire(Index.slotAddress(index, first + i));
            if (slot == Index.EMPTY && i >= width - 1) {
                break;
            }
            if (Index.isUsed(slot) && Index.tag(slot) >= fromTag && Index.tag(slot) < toTag) {
                insert(slot);
            }
        }
        keepChanged();
        if (!reader.isUnchanged(segment, version)) {
            count = 0;
            return false;
        }
        fromTag = toTag;
        return true;
    }

    /** The slots come nearly sorted. */
    private void insert(long slot) {
        if (count == slots.length) {
            slots = Arrays.copyOf(slots, Math.max(STEP_SLOTS, 2 * count));
        }
        int at = count++;
        for (; at > 0 && Index.tag(slots[at - 1]) > Index.tag(slot); at--) {
            slots[at] = slots[at - 1];
        }
        slots[at] = slot;
    }

    /** These loads do not depend on each other, so their cache misses overlap, and the copies that follow hit. */
    private void keepChanged() {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            long address = Index.address(slots[i]);
            long sequence = heap.holds(address, Entries.KEY) ? Entries.sequence(heap.get(address)) : 0;
            // No entry has sequence 0: keep it, for the fetch to find the damage.
            if (sequence > afterSequence || sequence == 0) {
                slots[kept++] = slots[i];
            }
        }
        count = kept;
    }
}

package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import java.lang.invoke.VarHandle;
import java.nio.MappedByteBuffer;

/**
 * Lists, in rising order and once each, the tags of a segment's entries that changed after a sequence. Its place is a
 * tag, so it can rest for any time and the index can be resized under it. Lock-free, and for one thread.
 */
public final class TagScan {
    private static final int END = 1 << Index.TAG_BITS;
    private static final int STEP_SLOTS = 128;

    private final Control control;
    private final Heap heap;
    private final Reader reader;
    private long[] slots = new long[0];
    private int count;
    private int next;
    private int segment;
    private long afterSequence;
    private int fromTag = END;
    private long version;
    private long soleAddress;
    private int typicalBytes;

    /** Keeps the compiler from dropping the loads of {@link #touch}. */
    @SuppressWarnings("unused")
    private long touched;

    TagScan(MapFile file, Reader reader) {
        this.control = file.control();
        this.heap = file.heap();
        this.reader = reader;
    }

    public void start(int newSegment, long newAfterSequence, int firstTag) {
        segment = newSegment;
        afterSequence = newAfterSequence;
        fromTag = firstTag;
        long entries = control.get(Layout.segment(segment) + Layout.SEGMENT_ENTRIES);
        long bytes = control.get(Layout.segment(segment) + Layout.SEGMENT_ENTRY_BYTES);
        typicalBytes = Math.max(Entries.KEY, (int) (bytes / Math.max(1, entries)));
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
        long slot = slots[next++];
        soleAddress = Index.address(slot);
        for (; next < count && Index.tag(slots[next]) == Index.tag(slot); next++) {
            soleAddress = 0;
        }
        return Index.tag(slot);
    }

    /** Returns what {@link #soleAddress} would after {@link #next}, if that needs no new step; or else 0. */
    long peek() {
        boolean sole = next + 1 < count && Index.tag(slots[next]) != Index.tag(slots[next + 1]);
        return sole ? Index.address(slots[next]) : 0;
    }

    /** Passes over what {@link #peek} has given. */
    void skip() {
        next++;
    }

    /** Returns where the entry with the last tag was, at {@link #version}; 0 if several have that tag. */
    long soleAddress() {
        return soleAddress;
    }

    long version() {
        return version;
    }

    private boolean step(int width) {
        version = reader.version(segment);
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
        gather(index, first, width, toTag);
        sort();
        if (afterSequence > 0) {
            keepChanged();
        }
        touch();
        if (!reader.isUnchanged(segment, version)) {
            count = 0;
            return false;
        }
        fromTag = toTag;
        return true;
    }

    /** Takes the slots with tags in the step's range: those of its width, and on to the end of their cluster. */
    private void gather(long index, int first, int width, int toTag) {
        int capacity = Index.capacity(index);
        MappedByteBuffer table = heap.through(Index.slotAddress(index, capacity - 1));
        int start = Heap.offset(Index.block(index));
        int length = Math.min(width, capacity);
        while (length < capacity
                && table.getLong(start + (first + length - 1 & capacity - 1) * Long.BYTES) != Index.EMPTY) {
            length++;
        }
        if (length > slots.length) {
            slots = new long[2 * length];
        }
        int found = 0;
        for (int i = 0; i < length; i++) {
            long slot = table.getLong(start + (first + i & capacity - 1) * Long.BYTES);
            slots[found] = slot;
            // Whether a slot is used cannot be predicted, so this adds 1 or 0 without a branch.
            int inRange = (fromTag - 1 - Index.tag(slot) & Index.tag(slot) - toTag) >>> 31;
            found += inRange & (int) (-(slot >>> 1) >>> 63);
        }
        count = found;
        // Partner of the committing store in Editor.commit.
        VarHandle.acquireFence();
    }

    /** The slots come nearly sorted. */
    private void sort() {
        for (int i = 1; i < count; i++) {
            long slot = slots[i];
            int at = i;
            for (; at > 0 && Index.tag(slots[at - 1]) > Index.tag(slot); at--) {
                slots[at] = slots[at - 1];
            }
            slots[at] = slot;
        }
    }

    /** These loads do not depend on each other, so their cache misses overlap, and the copies that follow hit. */
    private void touch() {
        long sum = 0;
        try {
            for (int i = 0; i < count; i++) {
                sum += heap.touch(Index.address(slots[i]), typicalBytes);
            }
        } catch (IndexOutOfBoundsException garbage) {
            // It was only a hint.
        }
        touched = sum;
    }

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

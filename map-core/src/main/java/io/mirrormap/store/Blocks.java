package io.mirrormap.store;

import static io.mirrormap.file.Layout.PAGE_BYTES;
import static io.mirrormap.file.Layout.SEGMENT_OWNED_BYTES;
import static io.mirrormap.file.Layout.SEGMENT_RETIRED;
import static io.mirrormap.file.Layout.SEGMENT_RETIRED_NEXT;
import static io.mirrormap.file.Layout.SEGMENT_SPARE;
import static io.mirrormap.file.Layout.SEGMENT_SPARE_END;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.PageTable;
import io.mirrormap.file.Pages;
import java.lang.invoke.VarHandle;

/**
 * Carves a segment's pages into blocks, under the segment's lock. None of this state needs to survive a crash: it
 * follows from the index and the page table, and {@link Rebuilder} derives it again.
 *
 * <p>A block that leaves the index is first <i>retired</i> to a circle of eight, and stays readable. The version moves
 * once a lap, so the block whose turn comes round can be reused, and an overwrite usually takes just that one. A reader
 * is upset by only one write in eight, and gets through even when its own key is being written flat out. Blocks that
 * are not taken go to the free list of their size. A block of more than 16 KiB is a run of pages.
 */
final class Blocks {
    static final long BUSY = Pages.BUSY;
    static final int MAX_SMALL_BYTES = 16 * Layout.KIB;

    private static final int MAX_EXACT_BYTES = Layout.KIB;
    private static final int MAX_CHUNK_BYTES = 64 * Layout.KIB;
    private static final int CLASS_SHIFT = 48;
    private static final long ADDRESS_MASK = (1L << CLASS_SHIFT) - 1;
    private static final int LINK_SHIFT = 24;

    private final Control control;
    private final Heap heap;
    private final Pages pages;

    Blocks(MapFile file) {
        this.control = file.control();
        this.heap = file.heap();
        this.pages = file.pages();
    }

    /** Rounds up to a word until 1 KiB, then to a sixteenth of the power of two below, and past 16 KiB to a page. */
    static int sizeFor(int length) {
        int step = length <= MAX_EXACT_BYTES
                ? Long.BYTES
                : length <= MAX_SMALL_BYTES ? Integer.highestOneBit(length - 1) >> 4 : PAGE_BYTES;
        return (length + step - 1) & -step;
    }

    /** Returns a block of a size from {@link #sizeFor}; {@link #BUSY} if it may not wait for the page lock. */
    long allocate(int segment, int bytes, boolean wait) {
        if (bytes > MAX_SMALL_BYTES) {
            return allocatePages(segment, bytes, wait);
        }
        int turn = turnOffset(segment);
        long retired = control.get(turn);
        if (retired != 0 && retired >>> CLASS_SHIFT == classOf(bytes)) {
            control.put(turn, 0);
            return retired & ADDRESS_MASK;
        }
        long block = pop(segment, classOf(bytes));
        return block != 0 ? block : carve(segment, bytes, wait);
    }

    /** Takes back a block that the index no longer leads to. */
    void retire(int segment, long block, int bytes) {
        if (bytes > MAX_SMALL_BYTES) {
            moveVersion(segment);
            free(segment, block, block + bytes);
            return;
        }
        int turn = turnOffset(segment);
        listRetired(segment, turn);
        control.put(turn, (long) classOf(bytes) << CLASS_SHIFT | block);
        passTurn(segment);
    }

    /** Does now what the next {@link #retire} would begin with, so that its cache miss overlaps those of a look-up. */
    void prepareToRetire(int segment) {
        int turn = turnOffset(segment);
        if (listRetired(segment, turn)) {
            control.put(turn, 0);
        }
    }

    /** Returns the retired block whose turn it is, if that is the size for a length of up to 1 KiB; or else 0. */
    long reusable(int segment, int length) {
        long retired = control.get(turnOffset(segment));
        return length <= MAX_EXACT_BYTES && retired >>> CLASS_SHIFT == (length - 1) / Long.BYTES
                ? retired & ADDRESS_MASK
                : 0;
    }

    /** Takes the {@linkplain #reusable reusable} block, and retires one of the same size in its place. */
    void exchange(int segment, long block) {
        int turn = turnOffset(segment);
        control.put(turn, control.get(turn) & ~ADDRESS_MASK | block);
        passTurn(segment);
    }

    /** Frees a range that no reader can reach. Whole pages go back to the file, unless the page lock is held. */
    void free(int segment, long start, long end) {
        long firstPage = Layout.roundUp(start, PAGE_BYTES);
        long lastPage = end & -PAGE_BYTES;
        if (firstPage < lastPage && pages.tryFree(firstPage, lastPage)) {
            control.add(Layout.segment(segment) + SEGMENT_OWNED_BYTES, firstPage - lastPage);
            list(segment, start, firstPage);
            list(segment, lastPage, end);
        } else {
            list(segment, start, end);
        }
    }

    /** Tells readers that what they may be copying can now be overwritten. */
    void moveVersion(int segment) {
        int version = Layout.segment(segment) + Layout.SEGMENT_VERSION;
        // Release: partner of the acquire in Reader.version; whoever sees this version sees the blocks unlinked.
        control.putRelease(version, control.get(version) + 1);
        // Partner of the fence in Reader.isUnchanged; whoever sees a reused block sees this version.
        VarHandle.storeStoreFence();
    }

    /** Returns whether enough lies free, and enough has happened since the last merge, to pay for one. */
    boolean isWorthMerging(int segment) {
        int header = Layout.segment(segment);
        long owned = control.get(header + SEGMENT_OWNED_BYTES);
        long free = owned
                - control.get(header + Layout.SEGMENT_ENTRY_BYTES)
                - control.get(header + Layout.SEGMENT_TOMBSTONE_BYTES)
                - Index.blockBytes(control.get(header + Layout.SEGMENT_INDEX));
        return free > Math.max(owned / 8, 2 * PAGE_BYTES)
                && control.get(header + Layout.SEGMENT_SEQUENCE) >= control.get(header + Layout.SEGMENT_NEXT_MERGE);
    }

    /** Joins free neighbours, so that space freed in one size can serve another, and gives whole pages back. */
    void merge(int segment) {
        BlockList unused = new BlockList();
        addUnused(segment, unused);
        unused.sort();
        forget(segment);
        int runs = 0;
        for (int i = 0; i < unused.count(); runs++) {
            long start = unused.start(i);
            long end = unused.end(i++);
            while (i < unused.count() && unused.start(i) == end) {
                end = unused.end(i++);
            }
            free(segment, start, end);
        }
        int header = Layout.segment(segment);
        control.put(header + Layout.SEGMENT_NEXT_MERGE, control.get(header + Layout.SEGMENT_SEQUENCE) + 1 + runs / 2);
    }

    /** Empties the lists and moves the version; the caller then frees what is free. */
    void forget(int segment) {
        int header = Layout.segment(segment);
        moveVersion(segment);
        control.zero(Layout.freeList(segment, 0), Layout.FREE_LIST_COUNT * Long.BYTES);
        control.zero(header + SEGMENT_RETIRED, Layout.RETIRED_LIMIT * Long.BYTES);
        control.put(header + SEGMENT_SPARE, 0);
        control.put(header + SEGMENT_SPARE_END, 0);
    }

    /** Adds every free, retired and spare block, and changes nothing. */
    void addUnused(int segment, BlockList unused) {
        int header = Layout.segment(segment);
        long most = pages.table().end() / Long.BYTES;
        most = Math.min(most, control.get(header + SEGMENT_OWNED_BYTES) / Long.BYTES);
        for (int sizeClass = 0; sizeClass < Layout.FREE_LIST_COUNT; sizeClass++) {
            for (long block = control.get(Layout.freeList(segment, sizeClass)); block != 0; block = next(block)) {
                if (most-- <= 0) {
                    throw new DamageFound("the free list", block);
                }
                unused.add(block, bytesOf(sizeClass));
            }
        }
        for (int i = 0; i < Layout.RETIRED_LIMIT; i++) {
            long word = control.get(header + SEGMENT_RETIRED + i * Long.BYTES);
            if (word != 0) {
                unused.add(word & ADDRESS_MASK, bytesOf((int) (word >>> CLASS_SHIFT)));
            }
        }
        long spare = control.get(header + SEGMENT_SPARE);
        if (control.get(header + SEGMENT_SPARE_END) > spare) {
            unused.add(spare, control.get(header + SEGMENT_SPARE_END) - spare);
        }
    }

    private void freeRetired(int segment) {
        moveVersion(segment);
        for (int i = 0; i < Layout.RETIRED_LIMIT; i++) {
            int offset = Layout.segment(segment) + SEGMENT_RETIRED + i * Long.BYTES;
            if (listRetired(segment, offset)) {
                control.put(offset, 0);
            }
        }
    }

    private boolean listRetired(int segment, int offset) {
        long word = control.get(offset);
        if (word != 0) {
            push(segment, (int) (word >>> CLASS_SHIFT), word & ADDRESS_MASK);
        }
        return word != 0;
    }

    private void passTurn(int segment) {
        int next = Layout.segment(segment) + SEGMENT_RETIRED_NEXT;
        long following = control.get(next) + 1 & Layout.RETIRED_LIMIT - 1;
        control.put(next, following);
        if (following == 0) {
            moveVersion(segment);
        }
    }

    private int turnOffset(int segment) {
        int header = Layout.segment(segment);
        return header
                + SEGMENT_RETIRED
                + ((int) control.get(header + SEGMENT_RETIRED_NEXT) & Layout.RETIRED_LIMIT - 1) * Long.BYTES;
    }

    /** Cuts a block off the spare range. */
    private long carve(int segment, int bytes, boolean wait) {
        int header = Layout.segment(segment);
        if (control.get(header + SEGMENT_SPARE_END) - control.get(header + SEGMENT_SPARE) < bytes
                && !renewSpare(segment, bytes, wait)) {
            return BUSY;
        }
        long block = control.get(header + SEGMENT_SPARE);
        control.put(header + SEGMENT_SPARE, block + bytes);
        return block;
    }

    private boolean renewSpare(int segment, int bytes, boolean wait) {
        if (spareFromLists(segment, bytes)) {
            return true;
        }
        freeRetired(segment);
        if (isWorthMerging(segment)) {
            merge(segment);
        }
        if (spareFromLists(segment, bytes)) {
            return true;
        }
        int header = Layout.segment(segment);
        long needed = Layout.roundUp(bytes, PAGE_BYTES);
        long wanted = chunkFor(bytes, control.get(header + SEGMENT_OWNED_BYTES));
        long run = pages.allocate(PageTable.ownerFor(segment), needed, wanted, wait);
        if (run == BUSY) {
            return false;
        }
        long taken = needed + (run & PAGE_BYTES - 1) * PAGE_BYTES;
        control.add(header + SEGMENT_OWNED_BYTES, taken);
        setSpare(segment, run & -PAGE_BYTES, taken);
        return true;
    }

    /** A larger segment takes more at a time; of the sizes that it may take, the one that leaves the least over. */
    private static long chunkFor(int bytes, long owned) {
        long most = Math.min(MAX_CHUNK_BYTES, Math.max(owned / 64, Math.min(owned / 4, 3 * PAGE_BYTES)));
        long best = Layout.roundUp(bytes, PAGE_BYTES);
        for (long chunk = best; chunk <= most; chunk += PAGE_BYTES) {
            best = chunk % bytes * best <= best % bytes * chunk ? chunk : best;
        }
        return best;
    }

    private boolean spareFromLists(int segment, int bytes) {
        for (int sizeClass = classOf(bytes); sizeClass < Layout.FREE_LIST_COUNT; sizeClass++) {
            long block = pop(segment, sizeClass);
            if (block != 0) {
                setSpare(segment, block, bytesOf(sizeClass));
                return true;
            }
        }
        return false;
    }

    private void setSpare(int segment, long start, long bytes) {
        int header = Layout.segment(segment);
        list(segment, control.get(header + SEGMENT_SPARE), control.get(header + SEGMENT_SPARE_END));
        control.put(header + SEGMENT_SPARE, start);
        control.put(header + SEGMENT_SPARE_END, start + bytes);
    }

    private long allocatePages(int segment, int bytes, boolean wait) {
        if (isWorthMerging(segment)) {
            merge(segment);
        }
        long block = pages.allocate(PageTable.ownerFor(segment), bytes, bytes, wait);
        if (block != BUSY) {
            control.add(Layout.segment(segment) + SEGMENT_OWNED_BYTES, bytes);
        }
        return block;
    }

    private void list(int segment, long start, long end) {
        for (long at = start; at < end; ) {
            int sizeClass = classOf((int) Math.min(end - at, MAX_SMALL_BYTES));
            push(segment, sizeClass, at);
            at += bytesOf(sizeClass);
        }
    }

    private void push(int segment, int sizeClass, long block) {
        int list = Layout.freeList(segment, sizeClass);
        heap.put(block, link(block, control.get(list)));
        control.put(list, block);
    }

    private long pop(int segment, int sizeClass) {
        int list = Layout.freeList(segment, sizeClass);
        long block = control.get(list);
        if (block != 0) {
            control.put(list, next(block));
        }
        return block;
    }

    private long next(long block) {
        long link = heap.get(block);
        if (link != link(block, link >>> LINK_SHIFT)) {
            throw new DamageFound("the free block", block);
        }
        return link >>> LINK_SHIFT;
    }

    /** A link checks itself, as a wrong one would send a write into live data. It reads as a retired entry. */
    private static long link(long block, long next) {
        return next << LINK_SHIFT | (block + 3 * next) * 0x9E37_79B9_7F4A_7C15L >>> -LINK_SHIFT | Entries.RETIRED;
    }

    /** Returns the greatest class that is no greater than a size. */
    private static int classOf(int bytes) {
        if (bytes <= MAX_EXACT_BYTES) {
            return bytes / Long.BYTES - 1;
        }
        int log = 31 - Integer.numberOfLeadingZeros(bytes);
        return 127 + (log - 10) * 16 + (bytes >> log - 4 & 15);
    }

    private static int bytesOf(int sizeClass) {
        int above = sizeClass - 127;
        return above <= 0 ? (sizeClass + 1) * Long.BYTES : 16 + (above & 15) << 6 + (above >> 4);
    }
}

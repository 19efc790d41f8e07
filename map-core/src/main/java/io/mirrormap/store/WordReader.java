package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import java.lang.invoke.VarHandle;
import java.nio.MappedByteBuffer;

/**
 * {@link Reader} for a key and a value of one word each, such as an id and a price. It needs no buffer, and is just
 * short enough for the processor to reach the next call's slot while this call waits for its entry: in a large map,
 * thirty instructions more cost a third of the speed. It handles the plain cases alone.
 */
public final class WordReader {
    /** Ask the {@link Reader}. A value that happens to equal one of these two gets this answer too. */
    public static final long UNSURE = 0x8000_0000_0000_0002L;

    public static final long ABSENT = UNSURE + 1;

    private static final int PLAIN = Entries.lengths(Long.BYTES, 0, Long.BYTES);
    private static final int VALUE = Entries.KEY + Long.BYTES;

    private final Control control;
    private final Heap heap;
    private final long salt;

    WordReader(MapFile file) {
        this.control = file.control();
        this.heap = file.heap();
        this.salt = file.identity().salt();
    }

    /**
     * Returns the key's value, {@link #ABSENT} or {@link #UNSURE}.
     *
     * <p>Keep this in one piece. HotSpot inlines no method of over 325 bytes, so the map's {@code get} stays small, is
     * itself inlined, and need not allocate the {@code Long} that it returns.
     */
    public long get(long key) {
        // Fields would be loaded again after each fence.
        Control headers = control;
        Heap blocks = heap;
        long hash = Segments.hash(key, 0, Long.BYTES);
        int header = Layout.segment(Segments.ofHash(hash));
        int tag = Segments.tag(hash, salt);
        // Acquire: as in Reader.version and Reader.index.
        long version = headers.getAcquire(header + Layout.SEGMENT_VERSION);
        long index = headers.getAcquire(header + Layout.SEGMENT_INDEX);
        long value = ABSENT;
        try {
            long address = 0;
            if (index != 0) {
                long home = Index.block(index) + (long) Index.home(index, tag) * Long.BYTES;
                MappedByteBuffer slots = blocks.mappedThrough(home + 2 * Long.BYTES);
                long first = slots.getLong(Heap.offset(home));
                long second = slots.getLong(Heap.offset(home) + Long.BYTES);
                long third = slots.getLong(Heap.offset(home) + 2 * Long.BYTES);
                // Partner of the committing store in Editor.commit.
                VarHandle.acquireFence();
                long picked = Index.pick(tag, first, second, third);
                address = Index.address(Index.isMatch(picked) ? picked : Index.withTag(blocks, index, tag, 0));
            }
            if (address != 0) {
                MappedByteBuffer entry = blocks.mappedThrough(address + VALUE);
                int lengths = entry.getInt(Heap.offset(address) + Entries.LENGTHS);
                if (lengths != PLAIN || entry.getLong(Heap.offset(address) + Entries.KEY) != key) {
                    return UNSURE;
                }
                long stored = entry.getLong(Heap.offset(address) + VALUE);
                value = stored == ABSENT ? UNSURE : stored;
            }
        } catch (IndexOutOfBoundsException garbage) {
            return UNSURE;
        }
        // As in Reader.isUnchanged. A version under 0 marks a salvage.
        VarHandle.loadLoadFence();
        return headers.get(header + Layout.SEGMENT_VERSION) == version && version >= 0 ? value : UNSURE;
    }

    /**
     * Takes a scan's next key and value into a pair, as {@link Fetcher#scanned} would. Returns false, and leaves the
     * scan where it was, in all but the plain case.
     */
    public boolean takeNext(TagScan scan, int segment, long[] pair) {
        long address = scan.peek();
        try {
            if (address == 0 || Entries.lengthsAt(heap, address) != PLAIN) {
                return false;
            }
            MappedByteBuffer entry = heap.mappedThrough(address + VALUE);
            long local = entry.getLong(Heap.offset(address));
            pair[0] = entry.getLong(Heap.offset(address) + Entries.KEY);
            pair[1] = entry.getLong(Heap.offset(address) + VALUE);
            VarHandle.loadLoadFence();
            if (control.get(Layout.segment(segment) + Layout.SEGMENT_VERSION) != scan.version()
                    || (local & Entries.RETIRED) != 0
                    || !Entries.isPlausible(local, PLAIN, Long.BYTES)) {
                return false;
            }
        } catch (IndexOutOfBoundsException garbage) {
            return false;
        }
        scan.skip();
        return true;
    }
}

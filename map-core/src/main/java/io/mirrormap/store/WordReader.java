package io.mirrormap.store;

import io.mirrormap.file.Heap;
import io.mirrormap.file.MapFile;
import java.nio.MappedByteBuffer;

/**
 * {@link Reader} for a key and a value of one word each, such as an id and a price. It needs no buffer, and is short
 * enough for the processor to overlap the cache misses of successive calls. It handles the plain cases alone.
 */
public final class WordReader {
    /** Ask the {@link Reader}. A value that happens to equal one of these two gets this answer too. */
    public static final long UNSURE = 0x8000_0000_0000_0002L;

    public static final long ABSENT = UNSURE + 1;

    private static final int PLAIN = Entries.lengths(Long.BYTES, 0, Long.BYTES);
    private static final int VALUE = Entries.KEY + Long.BYTES;
    private static final int MAX_PROBES = 64;

    private final Heap heap;
    private final Reader reader;
    private final long salt;

    WordReader(MapFile file, Reader reader) {
        this.heap = file.heap();
        this.reader = reader;
        this.salt = file.identity().salt();
    }

    /** Returns the key's value, {@link #ABSENT} or {@link #UNSURE}. */
    public long get(long key) {
        long hash = Segments.hash(key);
        int segment = Segments.ofHash(hash);
        long version = reader.version(segment);
        long index = reader.index(segment);
        try {
            long value = index == 0 ? ABSENT : probe(index, Segments.tag(hash, salt), key);
            return reader.isUnchanged(segment, version) ? value : UNSURE;
        } catch (IndexOutOfBoundsException garbage) {
            return UNSURE;
        }
    }

    private long probe(long index, int tag, long key) {
        // Counting in a long keeps the compiler from unrolling a loop that seldom runs twice.
        long position = Index.home(index, tag);
        for (long end = position + MAX_PROBES; position != end; position++) {
            // Acquire: partner of the committing store in Editor.commit.
            long slot = heap.getAcquire(Index.slotAddress(index, (int) position));
            if (Index.tag(slot) == tag && Index.isUsed(slot)) {
                return valueAt(Index.address(slot), key);
            }
            if (slot == Index.EMPTY) {
                return ABSENT;
            }
        }
        return UNSURE;
    }

    private long valueAt(long address, long key) {
        MappedByteBuffer entry = heap.through(address + VALUE);
        int at = Heap.offset(address);
        long value = entry.getLong(at + VALUE);
        boolean plain = entry.getInt(at + Entries.LENGTHS) == PLAIN && entry.getLong(at + Entries.KEY) == key;
        return plain && value != ABSENT ? value : UNSURE;
    }
}

package io.mirrormap.store;

import io.mirrormap.file.Heap;
import io.mirrormap.file.MapFile;
import java.nio.MappedByteBuffer;

/**
 * {@link Reader} for a key of up to two words, such as an id or a ticker, which it takes in registers and padded with
 * zeros. It handles the plain cases alone, and leaves all others, a race among them, to the {@link Reader}.
 */
public final class ShortKeyReader {
    public static final int COPIED = 0;
    public static final int ABSENT = 1;

    /** Ask the {@link Reader}. */
    public static final int UNSURE = 2;

    private final Heap heap;
    private final Reader reader;
    private final long salt;

    ShortKeyReader(MapFile file, Reader reader) {
        this.heap = file.heap();
        this.reader = reader;
        this.salt = file.identity().salt();
    }

    /** Returns {@link #COPIED}, {@link #ABSENT} or {@link #UNSURE}. The key has at least one byte. */
    public int get(long first, long second, int keyLength, Found value) {
        long hash = Segments.hash(first, second, keyLength);
        int segment = Segments.ofHash(hash);
        long version = reader.version(segment);
        try {
            long address = Index.address(Index.firstWithTag(heap, reader.index(segment), Segments.tag(hash, salt)));
            int outcome = address == 0 ? ABSENT : copy(address, first, second, keyLength, value);
            return reader.isUnchanged(segment, version) ? outcome : UNSURE;
        } catch (IndexOutOfBoundsException garbage) {
            return UNSURE;
        }
    }

    private int copy(long address, long first, long second, int keyLength, Found value) {
        value.touch(heap, address);
        MappedByteBuffer entry = heap.mappedThrough(address + Entries.KEY + keyLength - 1);
        int at = Heap.offset(address);
        long local = entry.getLong(at);
        int lengths = entry.getInt(at + Entries.LENGTHS);
        int length = lengths >>> Entries.VALUE_SHIFT;
        if (length > Reader.QUICK_COPY_BYTES
                || lengths != Entries.lengths(keyLength, 0, length)
                || !holdsKey(entry, at + Entries.KEY, first, second, keyLength)
                || !Entries.isPlausible(local, lengths, length)) {
            return UNSURE;
        }
        value.copy(heap, address, local, Entries.lengths(keyLength, 0, 0), length, false);
        return COPIED;
    }

    /** The shift drops the bytes of the last word that follow the key. */
    private static boolean holdsKey(MappedByteBuffer entry, int at, long first, long second, int length) {
        long firstDiffers = entry.getLong(at) ^ first;
        return length <= Long.BYTES
                ? firstDiffers << -length * Byte.SIZE == 0
                : (firstDiffers | (entry.getLong(at + Long.BYTES) ^ second) << -length * Byte.SIZE) == 0;
    }
}

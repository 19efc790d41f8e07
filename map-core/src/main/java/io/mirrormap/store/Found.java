package io.mirrormap.store;

import io.mirrormap.codec.ByteSource;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Words;
import java.util.zip.CRC32C;

/** A copy of one value, taken out of the file so that it can be validated before it is decoded. For one thread. */
public final class Found {
    private static final int INITIAL_BYTES = 512;
    private static final int KEPT_BYTES = 1 << 20;

    private final ByteSource source = new ByteSource();
    private final CRC32C crc = new CRC32C();
    private byte[] bytes = new byte[INITIAL_BYTES];
    private int valueOffset;
    private int valueLength;
    private long localWord;
    private int lastLength = Entries.KEY;

    /** Keeps the compiler from dropping the loads of {@link #touch}. */
    @SuppressWarnings("unused")
    private long touched;

    public ByteSource value() {
        return source.wrap(bytes, valueOffset, valueLength);
    }

    public long sequence() {
        return Entries.sequence(localWord);
    }

    /** Lets go of a buffer that one large value has blown up. */
    public void trim() {
        if (bytes.length > KEPT_BYTES) {
            bytes = new byte[INITIAL_BYTES];
            source.wrap(bytes, 0, 0);
        }
    }

    /**
     * Loads the cache lines on which the entry ends if it is as long as the last one, so that they arrive with its
     * header and not after it.
     */
    void touch(Heap heap, long address) {
        touched = heap.touch(address, lastLength);
    }

    /** Copies the value, or the whole entry if {@link #isIntact} is to follow. */
    void copy(Heap heap, long address, long local, int lengths, int length, boolean whole) {
        int start = Entries.valueOffset(lengths);
        // Blocks are made of whole words, and whole words copy fastest.
        int from = whole ? 0 : start & -Long.BYTES;
        int count = (start + length - from + Long.BYTES - 1) & -Long.BYTES;
        if (count > bytes.length) {
            bytes = new byte[Math.max(count, Math.min(2 * bytes.length, KEPT_BYTES))];
        }
        heap.readWords(address + from, bytes, count);
        valueOffset = start - from;
        valueLength = length;
        localWord = local;
        lastLength = start + length;
    }

    boolean isIntact(long address, long salt) {
        crc.reset();
        crc.update(bytes, Entries.KEY, valueOffset + valueLength - Entries.KEY);
        long stampWord = Words.get(bytes, Entries.STAMP);
        int seals = Entries.portableSeal(stampWord, Words.getInt(bytes, Entries.LENGTHS))
                ^ Entries.localSeal(localWord, address, salt);
        return ((int) crc.getValue() ^ seals) == Words.getInt(bytes, Entries.CHECK);
    }
}

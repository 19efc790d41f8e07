package io.mirrormap.store;

import java.util.Arrays;

/** Ranges of the file, gathered so that they can be walked in the order of their addresses. */
final class BlockList {
    private static final int SIZE_BITS = 26;

    private long[] blocks = new long[64];
    private int count;

    void add(long address, long bytes) {
        if (count == blocks.length) {
            blocks = Arrays.copyOf(blocks, 2 * count);
        }
        blocks[count++] = address >>> 3 << SIZE_BITS | bytes >>> 3;
    }

    void sort() {
        Arrays.sort(blocks, 0, count);
    }

    int count() {
        return count;
    }

    long start(int i) {
        return blocks[i] >>> SIZE_BITS << 3;
    }

    long end(int i) {
        return start(i) + ((blocks[i] & (1 << SIZE_BITS) - 1) << 3);
    }

    /** After {@link #sort}. */
    boolean overlaps() {
        for (int i = 1; i < count; i++) {
            if (start(i) < end(i - 1)) {
                return true;
            }
        }
        return false;
    }
}

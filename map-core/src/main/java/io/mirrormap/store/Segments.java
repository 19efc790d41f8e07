package io.mirrormap.store;

import io.mirrormap.file.Layout;
import io.mirrormap.file.Words;

/** Where a key belongs. The hash and the segment are the same on every host; the tag is salted for each file. */
public final class Segments {
    public static final int COUNT = Layout.SEGMENT_COUNT;

    private static final long K1 = 0x9E37_79B9_7F4A_7C15L;
    private static final long K2 = 0xD1B5_4A32_D192_ED03L;

    private Segments() {}

    public static int of(byte[] key, int offset, int length) {
        return ofHash(hash(key, offset, length));
    }

    public static long hash(byte[] key, int offset, int length) {
        long hash = start(length);
        // Setting up a loop costs more than hashing a key of two words.
        int beforeLast = length - 1 & -Long.BYTES;
        if (beforeLast == Long.BYTES) {
            hash = fold(hash ^ Words.get(key, offset), K1);
        } else if (beforeLast > 0) {
            hash = foldWords(hash, key, offset, beforeLast);
        }
        if (length > 0) {
            hash = fold(hash ^ Words.tail(key, offset + beforeLast, length - beforeLast), K1);
        }
        return fold(hash, K2);
    }

    /** Returns the hash of a key of 1 to 16 bytes, padded with zeros. */
    static long hash(long first, long second, int length) {
        long hash = fold(start(length) ^ first, K1);
        return fold(length > Long.BYTES ? fold(hash ^ second, K1) : hash, K2);
    }

    static int ofHash(long hash) {
        return (int) (hash >>> 56);
    }

    static int tag(long hash, long salt) {
        return (int) ((hash ^ salt) * K1 >>> Long.SIZE - Index.TAG_BITS);
    }

    /** Returns a word in which each bit of the two words counts. */
    static long mix(long first, long second) {
        return fold(first + second * K2, K1);
    }

    private static long start(int length) {
        return (length + 1) * K2;
    }

    private static long foldWords(long first, byte[] key, int offset, int length) {
        long hash = first;
        for (int at = 0; at < length; at += Long.BYTES) {
            hash = fold(hash ^ Words.get(key, offset + at), K1);
        }
        return hash;
    }

    private static long fold(long first, long second) {
        return first * second ^ Math.multiplyHigh(first, second);
    }
}

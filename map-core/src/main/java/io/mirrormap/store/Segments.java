package io.mirrormap.store;

import io.mirrormap.file.Layout;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Where a key belongs. The hash and the segment are the same on every host; the tag is salted for each file. */
public final class Segments {
    public static final int COUNT = Layout.SEGMENT_COUNT;

    static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    private static final long K1 = 0x9E37_79B9_7F4A_7C15L;
    private static final long K2 = 0xD1B5_4A32_D192_ED03L;

    private Segments() {}

    public static int of(byte[] key, int offset, int length) {
        return ofHash(hash(key, offset, length));
    }

    public static long hash(byte[] key, int offset, int length) {
        long hash = (length + 1) * K2;
        int at = 0;
        for (; at <= length - Long.BYTES; at += Long.BYTES) {
            hash = fold(hash ^ (long) WORDS.get(key, offset + at), K1);
        }
        if (at < length) {
            hash = fold(hash ^ tail(key, offset + at, length - at), K1);
        }
        return fold(hash, K2);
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

    /** Reads 1 to 7 bytes as the low end of a word. */
    static long tail(byte[] bytes, int offset, int length) {
        if (offset + Long.BYTES <= bytes.length) {
            return (long) WORDS.get(bytes, offset) & mask(length);
        }
        long word = 0;
        for (int i = length - 1; i >= 0; i--) {
            word = word << Byte.SIZE | bytes[offset + i] & 0xFF;
        }
        return word;
    }

    static long mask(int lowBytes) {
        return (1L << lowBytes * Byte.SIZE) - 1;
    }

    private static long fold(long first, long second) {
        return first * second ^ Math.multiplyHigh(first, second);
    }
}

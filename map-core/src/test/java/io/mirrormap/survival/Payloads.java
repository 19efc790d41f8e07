package io.mirrormap.survival;

import io.mirrormap.store.Segments;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.LongStream;

/** Values that name their key and their version, so that a torn or misplaced one shows by itself. */
final class Payloads {
    static final int MIN_BYTES = 16;

    private Payloads() {}

    static byte[] of(long key, long version, int length) {
        ByteBuffer value = ByteBuffer.allocate(Math.max(MIN_BYTES, length));
        value.putLong(key).putLong(version);
        long filler = mix(key * 31 + version * 7 + value.capacity());
        while (value.remaining() >= Long.BYTES) {
            value.putLong(filler);
            filler += 0x9E37_79B9_7F4A_7C15L;
        }
        return value.array();
    }

    static boolean isWhole(long key, byte[] value) {
        return value != null
                && value.length >= MIN_BYTES
                && Arrays.equals(value, of(key, version(value), value.length));
    }

    /** Returns 0 for an absent value. */
    static long version(byte[] value) {
        return value == null ? 0 : ByteBuffer.wrap(value).getLong(Long.BYTES);
    }

    static byte[] encode(long key) {
        return ByteBuffer.allocate(Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(key)
                .array();
    }

    static int segmentOf(long key) {
        return Segments.of(encode(key), 0, Long.BYTES);
    }

    static long[] keysOf(int segment, long from, int count) {
        return LongStream.iterate(from, key -> key + 1)
                .filter(key -> segmentOf(key) == segment)
                .limit(count)
                .toArray();
    }

    static long mix(long word) {
        long mixed = (word ^ word >>> 31) * 0xD1B5_4A32_D192_ED03L;
        mixed = (mixed ^ mixed >>> 29) * 0x9E37_79B9_7F4A_7C15L;
        return (mixed ^ mixed >>> 32) & Long.MAX_VALUE;
    }
}

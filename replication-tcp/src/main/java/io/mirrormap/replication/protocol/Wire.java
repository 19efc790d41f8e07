package io.mirrormap.replication.protocol;

import io.mirrormap.store.Segments;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The constants of the wire format, which docs/protocol.md describes. All numbers are little-endian.
 *
 * <pre>
 * frame     [length of all of it, and a check on that, 4][CRC32C 4, of what follows][type 1][map 2][payload]
 * DATA      [tally 8] run...
 * run       [segment 1][flags 1][length of entries 4][entries][mark 8, if flagged]
 * FRAGMENT  [tally 8][transfer 1][reason 1][position 4][bytes]
 * ACK       [tally 8] ([segment 1][mark 8])...
 * </pre>
 */
final class Wire {
    /** "MirrorMp" in ASCII. */
    static final long MAGIC = 0x704d726f7272694dL;

    static final int VERSION = 1;
    static final int SEGMENTS = Segments.COUNT;
    /** Values up to this length travel whole, and longer ones in fragments. */
    static final int WHOLE_VALUE_BYTES = 32 * 1024;

    static final int LENGTH_MASK = (1 << 20) - 1;
    static final int CHECKSUM_OFFSET = 4;
    static final int TYPE_OFFSET = 8;
    static final int MAP_OFFSET = 9;
    static final int HEADER_BYTES = 11;

    /** Frames from this type on are for later releases, and are skipped. */
    static final int FIRST_OPTIONAL_TYPE = 128;

    static final int MAX_BATCH_BYTES = 128 * 1024;
    /** A batch may overshoot by one entry: a key under 128 KiB with a value of up to 32 KiB. */
    static final int MAX_FRAME_BYTES = 320 * 1024;
    /** The limit until the other side has said who it is. */
    static final int MAX_HELLO_BYTES = 4096;

    static final int RUN_REASON_MASK = 3;
    static final int RUN_MARK = 4;
    static final int RUN_RESUME = 8;
    static final int RUN_PATIENT = 16;
    static final int RUN_FLAGS = RUN_REASON_MASK | RUN_MARK | RUN_RESUME | RUN_PATIENT;
    static final int RUN_HEADER_BYTES = 6;

    /** How long the acknowledgement of a patient mark may be held back. */
    static final long PATIENCE_NS = 10_000_000;

    /** One large entry can be under way for the backlog, and one for each side's comparison. */
    static final int TRANSFERS = 3;

    static final int ABANDONED_POSITION = -1;

    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Wire() {}

    /**
     * The first word of a frame: the length in the low 20 bits, and a hash of it above. Without a check of its own, a
     * damaged length would have the reader wait for bytes that never come, taking heartbeats for progress.
     */
    static int lengthWord(int length) {
        return length | (length * 0x9e3779b1 & ~LENGTH_MASK);
    }

    static int getInt(byte[] bytes, int offset) {
        return (int) INT.get(bytes, offset);
    }

    static void putInt(byte[] bytes, int offset, int value) {
        INT.set(bytes, offset, value);
    }

    static long getLong(byte[] bytes, int offset) {
        return (long) LONG.get(bytes, offset);
    }

    static void putLong(byte[] bytes, int offset, long value) {
        LONG.set(bytes, offset, value);
    }

    /** Scrambles a word so that every bit of it moves about half the bits of the result. */
    static long mix(long word) {
        long mixed = (word ^ (word >>> 31)) * 0x9e3779b97f4a7c15L;
        mixed = (mixed ^ (mixed >>> 29)) * 0xd6e8feb86659fd93L;
        return mixed ^ (mixed >>> 32);
    }
}

package io.mirrormap.file;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.MappedByteBuffer;
import java.util.zip.CRC32C;

/**
 * The words at the fixed offsets of {@link Layout}. Here and in {@link Heap}, acquire and release are a fence beside a
 * plain access, which is one instruction for an aligned word on a 64-bit JVM and half the price of a {@code VarHandle}.
 */
public final class Control {
    private static final VarHandle LONGS = MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final MappedByteBuffer buffer;

    Control(MappedByteBuffer buffer) {
        this.buffer = buffer;
    }

    public long get(int offset) {
        return buffer.getLong(offset);
    }

    public long getAcquire(int offset) {
        long word = buffer.getLong(offset);
        VarHandle.acquireFence();
        return word;
    }

    public long getVolatile(int offset) {
        return (long) LONGS.getVolatile((ByteBuffer) buffer, offset);
    }

    public void put(int offset, long value) {
        StoreHook.beforeStore();
        buffer.putLong(offset, value);
    }

    public void putRelease(int offset, long value) {
        VarHandle.releaseFence();
        put(offset, value);
    }

    /** Adds to a word that only the holder of a lock writes. */
    public void add(int offset, long delta) {
        put(offset, get(offset) + delta);
    }

    public void addAtomically(int offset, long delta) {
        StoreHook.beforeStore();
        long unused = (long) LONGS.getAndAdd((ByteBuffer) buffer, offset, delta);
    }

    public boolean compareAndSet(int offset, long expected, long value) {
        StoreHook.beforeStore();
        return LONGS.compareAndSet((ByteBuffer) buffer, offset, expected, value);
    }

    void setBits(int offset, long bits) {
        StoreHook.beforeStore();
        long unused = (long) LONGS.getAndBitwiseOr((ByteBuffer) buffer, offset, bits);
    }

    /** Returns the word as it was. */
    long clearBits(int offset, long bits) {
        StoreHook.beforeStore();
        return (long) LONGS.getAndBitwiseAnd((ByteBuffer) buffer, offset, ~bits);
    }

    public void zero(int offset, int length) {
        for (int at = offset; at < offset + length; at += Long.BYTES) {
            if (get(at) != 0) {
                put(at, 0);
            }
        }
    }

    /** Returns the sum of one field over the headers of all segments. */
    public long sumOfSegments(int field) {
        long sum = 0;
        for (int segment = 0; segment < Layout.SEGMENT_COUNT; segment++) {
            sum += getAcquire(Layout.segment(segment) + field);
        }
        return sum;
    }

    void read(int offset, byte[] into, int length) {
        buffer.get(offset, into, 0, length);
    }

    void write(int offset, byte[] from) {
        StoreHook.beforeStore();
        buffer.put(offset, from);
    }

    void addTo(CRC32C crc, int offset, int length) {
        crc.update(buffer.slice(offset, length));
    }

    void force(int offset, int length) {
        buffer.force(offset, length);
    }
}

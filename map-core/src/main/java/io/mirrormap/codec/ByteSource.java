package io.mirrormap.codec;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one key or value, which a {@link Codec} reads in the order that it wrote them to a {@link ByteSink}.
 *
 * <p>A read past the end throws {@link DecodeException} before any memory is allocated for it. Not thread-safe.
 */
public final class ByteSource {
    private static final byte[] EMPTY = {};

    private byte[] array = EMPTY;
    private int position;
    private int end;

    /** Creates a source with no bytes. */
    public ByteSource() {}

    /**
     * Points this source at part of an array, which is not copied.
     *
     * @return this source
     */
    public ByteSource wrap(byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        // Storing a reference costs a collector barrier, and a map wraps the same array again and again.
        if (array != bytes) {
            array = bytes;
        }
        position = offset;
        end = offset + length;
        return this;
    }

    /** {@return the array being read, which a codec must neither change nor keep} */
    public byte[] array() {
        return array;
    }

    /** {@return the index in {@link #array()} of the next byte} */
    public int position() {
        return position;
    }

    /** {@return how many bytes are left} */
    public int remaining() {
        return end - position;
    }

    /** Passes over some bytes. */
    public void skip(int length) {
        take(length);
    }

    /** Reads one byte, which must be 1 or 0. */
    public boolean readBoolean() {
        byte value = readByte();
        if ((value & ~1) != 0) {
            throw new DecodeException("a boolean is 0 or 1, and this one is " + value);
        }
        return value != 0;
    }

    /** Reads one byte. */
    public byte readByte() {
        return array[take(1)];
    }

    /** Reads two bytes. */
    public short readShort() {
        return (short) LittleEndian.SHORT.get(array, take(Short.BYTES));
    }

    /** Reads two bytes. */
    public char readChar() {
        return (char) readShort();
    }

    /** Reads four bytes. */
    public int readInt() {
        return (int) LittleEndian.INT.get(array, take(Integer.BYTES));
    }

    /** Reads eight bytes. */
    public long readLong() {
        return (long) LittleEndian.LONG.get(array, take(Long.BYTES));
    }

    /** Reads four bytes. */
    public float readFloat() {
        return Float.intBitsToFloat(readInt());
    }

    /** Reads eight bytes. */
    public double readDouble() {
        return Double.longBitsToDouble(readLong());
    }

    /** Reads what {@link ByteSink#writeCount} wrote. Compare it with {@link #remaining()} before allocating by it. */
    public int readCount() {
        byte first = readByte();
        return first >= 0 ? first : readLongCount(first);
    }

    /** Reads bytes into a new array. */
    public byte[] readBytes(int length) {
        int at = take(length);
        return Arrays.copyOfRange(array, at, at + length);
    }

    /** Reads bytes into part of the caller's array. */
    public void readBytes(byte[] into, int offset, int length) {
        System.arraycopy(array, take(length), into, offset, length);
    }

    /** Reads what {@link ByteSink#writeText} wrote, given its length in bytes. */
    public String readText(int lengthBytes) {
        return Wtf8.decode(array, take(lengthBytes), lengthBytes);
    }

    /** Appends to a builder what {@link ByteSink#writeText} wrote, given its length in bytes. */
    public void readText(int lengthBytes, StringBuilder into) {
        Wtf8.decode(array, take(lengthBytes), lengthBytes, into);
    }

    /**
     * Reads what {@link ByteSink#writeNested} wrote.
     *
     * @param <T> the value's type
     * @param codec the value's codec, which sees the value's bytes and no others
     * @return the value, or null if null was written
     */
    public <T> @Nullable T readNested(Codec<T> codec) {
        int lengthPlusOne = readCount();
        if (lengthPlusOne == 0) {
            return null;
        }
        int outerEnd = end;
        int from = take(lengthPlusOne - 1);
        int to = position;
        position = from;
        end = to;
        T value = codec.decode(this, null);
        position = to;
        end = outerEnd;
        return value;
    }

    private int readLongCount(byte first) {
        long count = first & 0x7F;
        for (int shift = 7; shift < Integer.SIZE; shift += 7) {
            byte next = readByte();
            count |= (long) (next & 0x7F) << shift;
            if (next == 0 || count > Integer.MAX_VALUE) {
                break;
            }
            if (next > 0) {
                return (int) count;
            }
        }
        throw new DecodeException("a count or length is malformed");
    }

    private int take(int length) {
        int at = position;
        if (length < 0 || length > end - at) {
            throw cutShort(length);
        }
        position = at + length;
        return at;
    }

    private DecodeException cutShort(int length) {
        return new DecodeException("the value is cut short: it needs " + length + " more bytes and has " + remaining());
    }
}

package io.mirrormap.codec;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A growing byte array that a {@link Codec} writes to. Numbers are little-endian.
 *
 * <p>A write that would pass the limit throws {@link IllegalArgumentException} before any memory is allocated for it.
 * Not thread-safe.
 */
public final class ByteSink {
    private static final int MAX_ARRAY_BYTES = Integer.MAX_VALUE - 8;

    private byte[] array;
    private int start;
    private int position;
    private int limit = MAX_ARRAY_BYTES;
    /** The lesser of the limit and the array's length, so that a write makes one comparison. */
    private int end;

    /**
     * Creates an empty sink with no limit.
     *
     * @param capacity the array's first length
     */
    public ByteSink(int capacity) {
        array = new byte[capacity];
        end = capacity;
    }

    /** {@return the array written so far, which a later write may replace} */
    public byte[] array() {
        return array;
    }

    /** {@return the index in {@link #array()} of the next byte} */
    public int position() {
        return position;
    }

    /**
     * Starts another value, keeping the bytes before it. This is for the sink's owner, and not for a codec.
     *
     * @param position the index of the next byte
     * @param limit the index that {@link #position()} may reach but not pass
     */
    public void reset(int position, int limit) {
        if (position < 0 || position > limit) {
            throw new IllegalArgumentException("position " + position + " is not between 0 and the limit " + limit);
        }
        if (position > array.length) {
            array = Arrays.copyOf(array, position);
        }
        this.start = position;
        this.position = position;
        this.limit = limit;
        this.end = Math.min(limit, array.length);
    }

    /**
     * Makes room in {@link #array()}. The write methods do this by themselves.
     *
     * @param moreBytes how many bytes will follow the position
     */
    public void ensure(int moreBytes) {
        if (moreBytes > end - position) {
            grow(moreBytes);
        }
    }

    /** Writes one byte, 1 or 0. */
    public void writeBoolean(boolean value) {
        writeByte(value ? (byte) 1 : (byte) 0);
    }

    /** Writes one byte. */
    public void writeByte(byte value) {
        int at = claim(1);
        array[at] = value;
    }

    /** Writes two bytes. */
    public void writeShort(short value) {
        int at = claim(Short.BYTES);
        LittleEndian.SHORT.set(array, at, value);
    }

    /** Writes two bytes. */
    public void writeChar(char value) {
        writeShort((short) value);
    }

    /** Writes four bytes. */
    public void writeInt(int value) {
        int at = claim(Integer.BYTES);
        LittleEndian.INT.set(array, at, value);
    }

    /** Writes eight bytes. */
    public void writeLong(long value) {
        int at = claim(Long.BYTES);
        LittleEndian.LONG.set(array, at, value);
    }

    /** Writes four bytes, which are the same for every NaN, as {@link Float#equals} has it. */
    public void writeFloat(float value) {
        writeInt(Float.floatToIntBits(value));
    }

    /** Writes eight bytes, which are the same for every NaN, as {@link Double#equals} has it. */
    public void writeDouble(double value) {
        writeLong(Double.doubleToLongBits(value));
    }

    /** Writes a number that is not negative in one to five bytes, seven bits to a byte, lowest first. */
    public void writeCount(int count) {
        if (count < 0) {
            throw new IllegalArgumentException("a count cannot be negative, and this one is " + count);
        }
        int rest = count;
        while (rest >= 0x80) {
            writeByte((byte) (rest | 0x80));
            rest >>>= 7;
        }
        writeByte((byte) rest);
    }

    /** Writes all of an array, without its length. */
    public void writeBytes(byte[] bytes) {
        writeBytes(bytes, 0, bytes.length);
    }

    /** Writes part of an array, without its length. */
    public void writeBytes(byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        int at = claim(length);
        System.arraycopy(bytes, offset, array, at, length);
    }

    /** Writes text as UTF-8, without its length. A lone surrogate is kept, in three bytes. */
    @SuppressWarnings("deprecation") // The only copy out of a String that does not allocate; exact for ASCII.
    public void writeText(CharSequence text) {
        int chars = text.length();
        ensure(chars);
        if (text instanceof String string && Wtf8.isAscii(string)) {
            string.getBytes(0, chars, array, position);
            position += chars;
        } else {
            writeAnyText(text);
        }
    }

    /**
     * Writes a value with its length in front, so that more can follow it.
     *
     * @param <T> the value's type
     * @param codec the value's codec
     * @param value the value, or null
     * @see ByteSource#readNested
     */
    public <T> void writeNested(Codec<T> codec, @Nullable T value) {
        int mark = claim(1);
        if (value == null) {
            array[mark] = 0;
            return;
        }
        codec.encode(value, this);
        int lengthPlusOne = position - mark;
        if (lengthPlusOne < 0x80) {
            array[mark] = (byte) lengthPlusOne;
        } else {
            widenLength(mark, lengthPlusOne);
        }
    }

    private void widenLength(int mark, int lengthPlusOne) {
        int extraBytes = (Integer.SIZE - 1 - Integer.numberOfLeadingZeros(lengthPlusOne)) / 7;
        ensure(extraBytes);
        int after = position + extraBytes;
        System.arraycopy(array, mark + 1, array, mark + 1 + extraBytes, lengthPlusOne - 1);
        position = mark;
        writeCount(lengthPlusOne);
        position = after;
    }

    private void writeAnyText(CharSequence text) {
        long bytes = Wtf8.lengthBytes(text);
        if (bytes > end - position) {
            grow(bytes);
        }
        Wtf8.encode(text, array, position);
        position += (int) bytes;
    }

    /** May replace the array, so call it before reading that field. */
    private int claim(int bytes) {
        ensure(bytes);
        int at = position;
        position = at + bytes;
        return at;
    }

    private void grow(long moreBytes) {
        long needed = position + moreBytes;
        int most = Math.min(limit, MAX_ARRAY_BYTES);
        if (needed > most) {
            throw new IllegalArgumentException("a key or value of at least " + (needed - start)
                    + " bytes is over the limit of " + (most - start) + " bytes; store it in smaller parts");
        }
        array = Arrays.copyOf(array, (int) Math.min(most, Math.max(needed, 2L * array.length)));
        end = array.length;
    }
}

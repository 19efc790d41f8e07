package io.mirrormap.codec;

import org.jspecify.annotations.Nullable;

/**
 * A {@code long} that can be written and read without allocating, through a map's {@code set} and {@code getUsing}.
 *
 * <p>It is stored exactly as a {@link Long} is, so either type opens the other's file. Not thread-safe: give each thread
 * its own.
 */
public final class MutableLong {
    private long value;

    /** Creates a holder of zero. */
    public MutableLong() {}

    /** Creates a holder of the given number. */
    public MutableLong(long value) {
        this.value = value;
    }

    /** {@return the number} */
    public long get() {
        return value;
    }

    /**
     * Changes the number here, and in no map.
     *
     * @return this holder
     */
    public MutableLong set(long value) {
        this.value = value;
        return this;
    }

    @Override
    public boolean equals(@Nullable Object object) {
        return object instanceof MutableLong other && value == other.value;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(value);
    }

    @Override
    public String toString() {
        return Long.toString(value);
    }
}

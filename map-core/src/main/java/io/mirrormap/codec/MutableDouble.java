package io.mirrormap.codec;

import org.jspecify.annotations.Nullable;

/**
 * A {@code double} that can be written and read without allocating, through a map's {@code set} and {@code getUsing}.
 *
 * <p>It is stored exactly as a {@link Double} is, so either type opens the other's file. Not thread-safe: give each thread
 * its own.
 */
public final class MutableDouble {
    private double value;

    /** Creates a holder of zero. */
    public MutableDouble() {}

    /** Creates a holder of the given number. */
    public MutableDouble(double value) {
        this.value = value;
    }

    /** {@return the number} */
    public double get() {
        return value;
    }

    /**
     * Changes the number here, and in no map.
     *
     * @return this holder
     */
    public MutableDouble set(double value) {
        this.value = value;
        return this;
    }

    @Override
    public boolean equals(@Nullable Object object) {
        return object instanceof MutableDouble other && Double.compare(value, other.value) == 0;
    }

    @Override
    public int hashCode() {
        return Double.hashCode(value);
    }

    @Override
    public String toString() {
        return Double.toString(value);
    }
}

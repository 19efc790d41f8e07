package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Shape;
import org.jspecify.annotations.Nullable;

/** The calls that the one-host measurements make, each by the product's fastest route. */
public interface LocalMap extends AutoCloseable {
    @Nullable
    Object get(Object key, @Nullable Object reuse);

    /** Does not fetch the old value. */
    void put(Object key, Object value);

    /** Does not fetch the old value. */
    void remove(Object key);

    /** Reads every key and value, and returns a sum over them. */
    long scan();

    @Override
    void close();

    /** Puts the keys numbered from zero up to {@code keys}. */
    default void load(Shape shape, int keys) {
        Object[] values = shape.sampleValues();
        for (int step = 0; step < keys; step++) {
            put(shape.keyToLoad(step, keys), values[step % values.length]);
        }
    }
}

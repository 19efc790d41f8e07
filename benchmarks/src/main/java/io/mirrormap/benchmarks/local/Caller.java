package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Shape;
import org.jspecify.annotations.Nullable;

/** One thread's way through a loaded map. */
final class Caller {
    private final LocalMap map;
    private final Object[] keys;
    private final Object[] values;
    private final @Nullable Object reuse;
    private int nextKey;
    private int nextValue;

    Caller(LocalMap map, Shape shape, Object[] keys, int firstKey) {
        this.map = map;
        this.keys = keys;
        this.values = shape.sampleValues();
        this.reuse = shape.reusable();
        this.nextKey = firstKey;
    }

    long get() {
        return Shape.consume(map.get(key(), reuse));
    }

    void put() {
        nextValue = nextValue + 1 == values.length ? 0 : nextValue + 1;
        map.put(key(), values[nextValue]);
    }

    /** A get or a put, for loops that time either. */
    long call(boolean writes) {
        if (writes) {
            put();
            return 0;
        }
        return get();
    }

    private Object key() {
        nextKey = nextKey + 1 == keys.length ? 0 : nextKey + 1;
        return keys[nextKey];
    }
}

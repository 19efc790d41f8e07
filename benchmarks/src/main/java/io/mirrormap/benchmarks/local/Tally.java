package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Shape;

/** Reads a little of each entry of a scan. */
final class Tally {
    private long sum;

    void add(Object key, Object value) {
        sum += (key instanceof String text ? text.length() : (Long) key) + Shape.consume(value);
    }

    long sum() {
        return sum;
    }
}

package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Shape;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Writes keys that were never written before, and times them from the first put until every receiver has them all. */
final class Feeder {
    /** The entries of one bulk write, and of one Redis pipeline. */
    static final int BATCH = 1000;

    /** Bounds a round, so that a fast product is not measured on a far larger map than a slow one. */
    static final int MOST_KEYS_PER_ROUND = 250_000;

    private final Cluster cluster;
    private final Duration window;
    private final byte[] value = Shape.bytesValue(0);
    private long otherKeys;
    private long written;

    Feeder(Cluster cluster, Duration window) {
        this.cluster = cluster;
        this.window = window;
    }

    /** Returns thousands of keys per second. */
    double singly(int writers, int mostKeys) throws Exception {
        long startNs = System.nanoTime();
        return arrive(
                Workers.run(writers, window, mostKeys, number -> cluster.put(Shape.textKey(written + number), value)),
                startNs);
    }

    /** Returns thousands of keys per second. */
    double inBatches(int writers) throws Exception {
        long startNs = System.nanoTime();
        long batches = Workers.run(writers, window, MOST_KEYS_PER_ROUND / BATCH, number -> {
            Map<String, byte[]> entries = new HashMap<>(2 * BATCH);
            for (int i = 0; i < BATCH; i++) {
                entries.put(Shape.textKey(written + number * BATCH + i), value);
            }
            cluster.putAll(entries);
        });
        return arrive(batches * BATCH, startNs);
    }

    /** Leaves out of the count the keys that others have written meanwhile. */
    void recount() {
        otherKeys = cluster.received() - written;
    }

    long written() {
        return written;
    }

    private double arrive(long keys, long startNs) {
        written += keys;
        Waiting.until(written + " keys to arrive", () -> cluster.received() >= otherKeys + written);
        double rate = keys * 1e6 / (System.nanoTime() - startNs);
        if (!Arrays.equals(value, cluster.get(Shape.textKey(written - 1)))) {
            throw new IllegalStateException("the receiver has the wrong value for the last key");
        }
        return rate;
    }
}

package io.mirrormap.benchmarks.harness;

import java.time.Duration;

/** How long and how large the measurements are. */
public enum Effort {
    /** Proves that everything runs; its figures mean nothing. */
    SMOKE(1, 3, 1, Duration.ofMillis(20), Duration.ZERO),
    QUICK(1, 3, 5, Duration.ofMillis(150), Duration.ofSeconds(7)),
    FULL(2, 5, 6, Duration.ofMillis(200), Duration.ofSeconds(12));

    private final int forks;
    private final int samples;
    private final int warmUps;
    private final Duration window;
    private final Duration warmUpLimit;

    Effort(int forks, int samples, int warmUps, Duration window, Duration warmUpLimit) {
        this.warmUpLimit = warmUpLimit;
        this.forks = forks;
        this.samples = samples;
        this.warmUps = warmUps;
        this.window = window;
    }

    /** The JVMs in which each headline cell is measured. */
    public int forks() {
        return forks;
    }

    /** The rounds that count, in each JVM. */
    public int samples() {
        return samples;
    }

    /** The rounds before those in JMH, which do not count. */
    public int warmUps() {
        return warmUps;
    }

    /** The longest that a trial waits for the compiler to settle. */
    public Duration warmUpLimit() {
        return warmUpLimit;
    }

    /** The length of a timed round on one host. */
    public Duration window() {
        return window;
    }

    /** The length of a timed round between hosts, where there is far more code to warm up. */
    public Duration clusterWindow() {
        return window.multipliedBy(3);
    }

    /** A number of entries that the quick form keeps. */
    public int entries(int full) {
        return this == SMOKE ? full / 200 : full;
    }

    /** A number of entries that takes too long to load for the quick form. */
    public int manyEntries(int full) {
        return this == QUICK ? full / 5 : entries(full);
    }
}

package io.mirrormap.benchmarks.cluster;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits that poll seldom enough to leave the cores to the product, and that give up. */
final class Waiting {
    static final Duration LIMIT = Duration.ofSeconds(60);

    private static final long POLL_NS = TimeUnit.MILLISECONDS.toNanos(1);

    private Waiting() {}

    static void until(String what, BooleanSupplier condition) {
        long startNs = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - startNs > LIMIT.toNanos()) {
                throw new IllegalStateException("waited " + LIMIT.toSeconds() + " s for " + what);
            }
            LockSupport.parkNanos(POLL_NS);
        }
    }
}

package io.mirrormap.replication;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for a state that may be another process's doing, and so cannot be signalled. */
final class Waiting {
    private static final long FIRST_PAUSE_NS = TimeUnit.MICROSECONDS.toNanos(20);
    private static final long LONGEST_PAUSE_NS = TimeUnit.MILLISECONDS.toNanos(2);

    private Waiting() {}

    /** Returns false if the time is up or the thread is interrupted, and leaves it interrupted. */
    static boolean until(BooleanSupplier condition, Duration timeout) {
        long timeoutNs = TimeUnit.NANOSECONDS.convert(timeout);
        long startNs = System.nanoTime();
        long pauseNs = FIRST_PAUSE_NS;
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - startNs >= timeoutNs
                    || Thread.currentThread().isInterrupted()) {
                return false;
            }
            LockSupport.parkNanos(pauseNs);
            pauseNs = Math.min(2 * pauseNs, LONGEST_PAUSE_NS);
        }
        return true;
    }
}

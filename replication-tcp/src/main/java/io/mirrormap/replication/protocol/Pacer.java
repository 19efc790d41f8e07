package io.mirrormap.replication.protocol;

import java.util.concurrent.TimeUnit;

/** Keeps background work within a share of the thread's time, by resting after each slice in proportion to it. */
final class Pacer {
    /** A slice that took longer for each read was interrupted by the system, and is not worth a longer rest. */
    private static final long MAX_READ_NS = TimeUnit.MICROSECONDS.toNanos(5);

    private final double restPerWork;
    private long restUntilNs;

    Pacer(double share, long nowNs) {
        this.restPerWork = 1 / share - 1;
        this.restUntilNs = nowNs;
    }

    /** Whether a slice may run now. If not, asks for a duty cycle at the time when it may. */
    boolean isRested(Context context) {
        return context.isDue(restUntilNs);
    }

    /** Accounts for a slice that began at {@code startNs} and ends now. */
    void charge(Context context, long startNs, long reads) {
        long endNs = context.environment.nanoTime();
        long restFromNs = restUntilNs - endNs > 0 ? restUntilNs : endNs;
        restUntilNs = restFromNs + (long) (Math.min(endNs - startNs, reads * MAX_READ_NS) * restPerWork);
    }
}

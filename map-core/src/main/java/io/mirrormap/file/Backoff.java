package io.mirrormap.file;

import java.util.concurrent.locks.LockSupport;

/** Waiting for something that another process does, which no monitor can signal. */
public final class Backoff {
    /** The attempts that only spin. */
    public static final int SPINS = 200;

    private static final int YIELDS = SPINS + 20;

    private Backoff() {}

    /** Spins, then yields, then sleeps for up to a millisecond. An interrupt is kept and ends no wait. */
    public static void pause(int attempt) {
        if (attempt < SPINS) {
            Thread.onSpinWait();
        } else if (attempt < YIELDS) {
            Thread.yield();
        } else {
            park(Math.min(1000L, 10L * (attempt - YIELDS + 1)) * 1000);
        }
    }

    public static void park(long nanos) {
        boolean interrupted = Thread.interrupted();
        LockSupport.parkNanos(nanos);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}

package io.mirrormap.cli.demo;

import io.mirrormap.cli.terminal.CommandException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for other processes, for a bounded time. */
public final class Patience {
    /** Long enough for three JVMs to start on a small, busy machine. */
    public static final Duration LIMIT = Duration.ofSeconds(120);

    private static final long SHORTEST_PAUSE_NS = 50_000;
    private static final long LONGEST_PAUSE_NS = 20_000_000;

    private Patience() {}

    /** Waits until {@code condition} holds and returns how long that took, or fails naming {@code what}. */
    public static Duration until(String what, BooleanSupplier condition) {
        long startNs = System.nanoTime();
        if (!holdsWithin(LIMIT, condition)) {
            throw new CommandException("gave up after waiting " + LIMIT.toSeconds() + " s for " + what);
        }
        return Duration.ofNanos(System.nanoTime() - startNs);
    }

    /** Whether {@code condition} came to hold in time. The pauses grow, and add at most a tenth to the wait. */
    public static boolean holdsWithin(Duration limit, BooleanSupplier condition) {
        long startNs = System.nanoTime();
        while (!condition.getAsBoolean()) {
            long waitedNs = System.nanoTime() - startNs;
            if (waitedNs > limit.toNanos()) {
                return false;
            }
            LockSupport.parkNanos(Math.max(SHORTEST_PAUSE_NS, Math.min(LONGEST_PAUSE_NS, waitedNs / 10)));
        }
        return true;
    }
}

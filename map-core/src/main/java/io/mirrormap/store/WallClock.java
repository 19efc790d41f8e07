package io.mirrormap.store;

import java.time.Instant;

/**
 * Microseconds since the epoch, at the price of {@code System.nanoTime}, which is half that of {@code Instant.now}
 * and allocates nothing. The two clocks tick together, so their offset changes only when the wall clock is set; it is
 * looked at again every 100 ms.
 */
final class WallClock {
    private static final long RECHECK_NS = 100_000_000;
    private static final long TOLERANCE_NS = 20_000;

    private static volatile long offsetNs;
    private static volatile long nextCheckNs = System.nanoTime();

    private WallClock() {}

    static long micros() {
        long now = System.nanoTime();
        if (now - nextCheckNs >= 0) {
            recheck();
        }
        return (now + offsetNs) / 1000;
    }

    private static void recheck() {
        for (int attempt = 0; attempt < 100; attempt++) {
            long before = System.nanoTime();
            Instant wall = Instant.now();
            long after = System.nanoTime();
            long offset = wall.getEpochSecond() * 1_000_000_000 + wall.getNano() - after;
            // The true offset lies within the time that the reading took.
            if (Math.abs(offset - offsetNs) > after - before + TOLERANCE_NS / 4) {
                offsetNs = offset;
            }
            if (after - before < TOLERANCE_NS) {
                break;
            }
        }
        nextCheckNs = System.nanoTime() + RECHECK_NS;
    }
}

package io.mirrormap.partition.link;

import java.util.concurrent.TimeUnit;

/** The monotonic clock, shifted so that its readings compare directly and 0 is a time long past. */
public final class Clock {
    private static final long ORIGIN_NS = System.nanoTime() - TimeUnit.DAYS.toNanos(3650);

    private Clock() {}

    public static long nowNs() {
        return System.nanoTime() - ORIGIN_NS;
    }
}

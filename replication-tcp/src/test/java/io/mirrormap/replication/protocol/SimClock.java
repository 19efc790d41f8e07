package io.mirrormap.replication.protocol;

import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;

/** Simulated time: a queue of events, run in order on the caller's thread. */
final class SimClock {
    static final long MICROSECOND = 1000;
    static final long MILLISECOND = 1_000_000;
    static final long SECOND = 1_000_000_000;

    private record Event(long timeNs, long order, Runnable action) {}

    private final PriorityQueue<Event> events = new PriorityQueue<>(
            (a, b) -> a.timeNs != b.timeNs ? Long.compare(a.timeNs, b.timeNs) : Long.compare(a.order, b.order));
    private long nowNs;
    private long scheduled;

    long nowNs() {
        return nowNs;
    }

    /** How many events there have been. Two runs of one seed must agree on it. */
    long scheduled() {
        return scheduled;
    }

    void after(long delayNs, Runnable action) {
        events.add(new Event(nowNs + delayNs, scheduled++, action));
    }

    void run(long durationNs) {
        long endNs = nowNs + durationNs;
        while (!events.isEmpty() && events.peek().timeNs <= endNs) {
            Event event = events.poll();
            nowNs = event.timeNs;
            event.action.run();
        }
        nowNs = endNs;
    }

    /** Runs in steps until the condition holds. Returns false if it does not within the limit. */
    boolean runUntil(long limitNs, long stepNs, BooleanSupplier condition) {
        for (long endNs = nowNs + limitNs; !condition.getAsBoolean(); run(stepNs)) {
            if (nowNs >= endNs) {
                return false;
            }
        }
        return true;
    }
}

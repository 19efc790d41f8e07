package io.mirrormap.partition.slot;

import java.util.concurrent.TimeUnit;

/** Bounds what one host's moves of one map take: the slots copied at a time, the bytes under way, and their rate. */
final class Throttle {
    private static final int MAX_MOVES = 8;

    /** Heartbeats and live writes queue behind these bytes, so on a slow link there must be few. */
    private static final int MAX_UNACKNOWLEDGED_BYTES = 256 << 10;

    /** Credit that may be saved up. It covers the time between two ticks, at which waiting chunks are looked at. */
    private static final long BURST_NS = TimeUnit.MILLISECONDS.toNanos(100);

    private final long bytesPerSecond;
    private int moves;
    private int unacknowledgedBytes;
    private boolean turnFreed;
    private long paidUntilNs;

    /** 0 bytes per second means no limit. */
    Throttle(long bytesPerSecond) {
        this.bytesPerSecond = bytesPerSecond;
    }

    boolean tryBeginMove() {
        if (moves == MAX_MOVES) {
            return false;
        }
        moves++;
        return true;
    }

    void endMove() {
        moves--;
        turnFreed = true;
    }

    /** Whether a move that waits may have got its turn since this was last asked. */
    boolean takeFreedTurn() {
        boolean freed = turnFreed;
        turnFreed = false;
        return freed;
    }

    boolean maySend(long nowNs) {
        return nowNs >= paidUntilNs && unacknowledgedBytes < MAX_UNACKNOWLEDGED_BYTES;
    }

    /** Bytes that were {@link #sent} have been acknowledged, or given up. */
    void settled(int bytes) {
        turnFreed |= unacknowledgedBytes >= MAX_UNACKNOWLEDGED_BYTES && bytes > 0;
        unacknowledgedBytes -= bytes;
    }

    void sent(int bytes, long nowNs) {
        unacknowledgedBytes += bytes;
        if (bytesPerSecond > 0) {
            paidUntilNs = Math.max(paidUntilNs, nowNs - BURST_NS) + TimeUnit.SECONDS.toNanos(bytes) / bytesPerSecond;
        }
    }
}

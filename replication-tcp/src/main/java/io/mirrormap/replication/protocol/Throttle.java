package io.mirrormap.replication.protocol;

/** A cap on bytes per second. Spending may overshoot by an entry; the debt is then waited out. */
final class Throttle {
    private static final double NANOS_PER_SECOND = 1e9;
    private static final double BURST_SECONDS = 0.05;
    /** Sending waits for this much time's worth of bytes, so that a capped link does not wake for each entry. */
    private static final double QUANTUM_SECONDS = 0.005;

    private final long bytesPerSecond;
    private double credit;
    private long updatedNs;

    Throttle(long bytesPerSecond, long nowNs) {
        this.bytesPerSecond = bytesPerSecond;
        this.updatedNs = nowNs;
    }

    /** How many bytes may be sent now. If none, asks for a duty cycle at the time when some may. */
    int allowance(Context context) {
        if (bytesPerSecond <= 0) {
            return Integer.MAX_VALUE;
        }
        refill(context.nowNs());
        double missing = Math.max(1, bytesPerSecond * QUANTUM_SECONDS) - credit;
        if (missing > 0) {
            context.wakeAt(context.nowNs() + 1 + (long) (missing * NANOS_PER_SECOND / bytesPerSecond));
            return 0;
        }
        return (int) credit;
    }

    void spend(int bytes, long nowNs) {
        if (bytesPerSecond > 0) {
            refill(nowNs);
            credit -= bytes;
        }
    }

    private void refill(long nowNs) {
        double earned = (nowNs - updatedNs) / NANOS_PER_SECOND * bytesPerSecond;
        credit = Math.min(Math.max(2, bytesPerSecond * BURST_SECONDS), credit + earned);
        updatedNs = nowNs;
    }
}

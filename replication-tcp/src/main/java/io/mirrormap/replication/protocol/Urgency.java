package io.mirrormap.replication.protocol;

import io.mirrormap.store.Acknowledgements;
import java.util.concurrent.TimeUnit;

/**
 * Decides whether a map's peers must acknowledge fresh changes at once. An acknowledgement costs both hosts as much as
 * the change did, so while nobody waits for them, one serves for many.
 */
final class Urgency {
    /** Who has waited once will soon wait again. */
    private static final long AWAITED_NS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Context context;
    private final Acknowledgements acknowledgements;
    private long awaitedUntilNs;

    Urgency(Context context, Acknowledgements acknowledgements) {
        this.context = context;
        this.acknowledgements = acknowledgements;
        awaitedUntilNs = context.nowNs();
    }

    boolean isAwaited() {
        if (context.nowNs() - awaitedUntilNs >= 0) {
            awaitedUntilNs = context.nowNs() + (acknowledgements.takeAwaited() ? AWAITED_NS : 0);
        }
        return awaitedUntilNs != context.nowNs();
    }
}

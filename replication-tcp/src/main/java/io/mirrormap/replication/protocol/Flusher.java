package io.mirrormap.replication.protocol;

import org.jspecify.annotations.Nullable;

/** Flushes a map's file off the replicator thread, once for all who are waiting. */
final class Flusher {
    private final Context context;
    private final MapReplication map;
    private long wanted;
    private long started;
    private long notBeforeNs;
    // Written by the flushing thread, finished last; the replicator thread reads finished first.
    private volatile long durablePledge;
    private volatile long succeeded;
    private volatile long finished;
    private volatile @Nullable RuntimeException failure;

    Flusher(Context context, MapReplication map) {
        this.context = context;
        this.map = map;
        notBeforeNs = context.nowNs();
    }

    /** Asks for a flush that covers everything so far, and returns its ticket. */
    long request() {
        wanted = started + 1;
        context.wakeAt(context.nowNs());
        return wanted;
    }

    boolean covers(long ticket) {
        return succeeded >= ticket;
    }

    long durablePledge() {
        return durablePledge;
    }

    /** Why the last flush failed, or null. */
    @Nullable
    RuntimeException failure() {
        return failure;
    }

    int doWork() {
        // The pledge may rise only while every member has checked the old one.
        if (finished < started || covers(wanted) || !map.isFullMesh() || !context.isDue(notBeforeNs)) {
            return 0;
        }
        RuntimeException last = failure;
        if (last != null) {
            context.log.error("flush " + map.name(), map + " cannot be flushed, so tombstones are kept", last);
        }
        notBeforeNs = context.nowNs() + context.settings.purgeIntervalNs / 2;
        // Following the clock keeps the pledges of a restored cluster above those of the future that was undone.
        map.ledger.raisePledge(Math.max(map.ledger.pledge() + 1, context.environment.epochMicros()));
        long pledge = map.ledger.pledge();
        long ticket = ++started;
        context.environment.execute(() -> flush(ticket, pledge));
        return 1;
    }

    private void flush(long ticket, long pledge) {
        try {
            map.replica.flush();
            durablePledge = pledge;
            failure = null;
            succeeded = ticket;
        } catch (RuntimeException e) {
            failure = e;
        } finally {
            finished = ticket;
            context.environment.wake();
        }
    }
}

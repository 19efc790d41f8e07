package io.mirrormap.replication.protocol;

import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;

/**
 * Frees a map's tombstones, in rounds.
 *
 * <p>A round notes each segment's sequence, waits until every member has confirmed that much, notes their pledges,
 * flushes, and then purges up to it. It needs every member connected, and is given up when any link is lost.
 */
final class Purger {
    /** Purging scans segments, so a round is followed by a rest of this many times the time that it took. */
    private static final int REST_PER_WORK = 50;

    private final Context context;
    private final MapReplication map;
    private final long[] through = new long[Wire.SEGMENTS];
    private final List<Ledger.Line> confirmations = new ArrayList<>();
    private final SegmentSet remaining = new SegmentSet();
    private boolean mayHaveTombstones = true;
    private boolean running;
    private boolean confirmed;
    private long round;
    private long flushTicket;
    private long spentNs;
    private long notBeforeNs;

    Purger(Context context, MapReplication map) {
        this.context = context;
        this.map = map;
        notBeforeNs = context.nowNs() + context.settings.purgeIntervalNs;
    }

    /** The number of the round that is waiting for confirmations, or 0. */
    long openRound() {
        return running && !confirmed ? round : 0;
    }

    long[] through() {
        return through;
    }

    void onConfirmed(long confirmedRound, long memberSet, Ledger.Line pledge) {
        if (confirmedRound != openRound() || confirmedRound == 0) {
            return;
        }
        if (memberSet != map.memberSet()) {
            String message = map + " keeps its tombstones, because host " + pledge.hostId() + " has other members; this"
                    + " passes once all hosts run with the same config";
            context.log.log(Level.INFO, "members " + map.name(), message);
            stop();
        } else if (confirmations.stream().noneMatch(line -> line.hostId() == pledge.hostId())) {
            confirmations.add(pledge);
        }
    }

    void onChanged() {
        mayHaveTombstones = true;
    }

    void stop() {
        if (running) {
            running = false;
            notBeforeNs = context.nowNs() + Math.max(context.settings.purgeIntervalNs, spentNs * REST_PER_WORK);
        }
    }

    int doWork() {
        boolean guarded = context.has(Safeguard.CONFIRMATION);
        if (!running) {
            return mayHaveTombstones && (map.isFullMesh() || !guarded) && context.isDue(notBeforeNs) ? begin() : 0;
        }
        if (!confirmed) {
            if (!guarded) {
                return purgeOneSegment();
            }
            if (confirmations.size() < map.peers.length) {
                return 0;
            }
            confirmed = true;
            confirmations.forEach(map.ledger::demand);
            for (Ledger.Line line : map.formerFiles()) {
                map.ledger.demand(new Ledger.Line(line.hostId(), line.incarnation(), Ledger.BARRED));
            }
            // After a power loss, the file must not show the purge without the tombstones or without these demands.
            flushTicket = map.flusher.request();
            return 1;
        }
        return map.flusher.covers(flushTicket) ? purgeOneSegment() : 0;
    }

    private int begin() {
        notBeforeNs = context.nowNs() + context.settings.purgeIntervalNs;
        context.wakeAt(notBeforeNs);
        remaining.clear();
        for (int segment = 0; segment < Wire.SEGMENTS; segment++) {
            through[segment] = map.watch.seen(segment);
            if (map.replica.tombstones(segment) > 0) {
                remaining.add(segment);
            }
        }
        if (remaining.isEmpty()) {
            mayHaveTombstones = false;
            return 0;
        }
        running = true;
        confirmed = false;
        confirmations.clear();
        spentNs = 0;
        round++;
        return 1;
    }

    private int purgeOneSegment() {
        int segment = remaining.poll();
        if (segment < 0) {
            stop();
        } else {
            long startNs = context.environment.nanoTime();
            // A busy segment is left to the next round.
            map.replica.purge(segment, through[segment]);
            spentNs += context.environment.nanoTime() - startNs;
        }
        return 1;
    }
}

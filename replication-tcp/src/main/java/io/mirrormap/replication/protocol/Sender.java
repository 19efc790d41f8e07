package io.mirrormap.replication.protocol;

import io.mirrormap.feed.Replica;
import io.mirrormap.replication.spi.SendReason;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Store;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Brings one peer up to date with one map, and keeps its cursors.
 *
 * <p>Two lanes read the change feed. The fresh lane follows each segment from where it stood when the channel opened.
 * The backlog lane takes whatever is slow: the changes from before that, the first copy, large entries, and segments
 * that the peer asked for again. It reads from the last mark, and while a segment waits for it the fresh lane goes on
 * sending but sets no mark there. So fresh changes never queue behind a copy, and a mark always means that everything
 * up to it was sent before it.
 */
final class Sender {
    enum Progress {
        SOME,
        ALL_BUT_PUT_OFF,
        ALL
    }

    private static final long MIN_RETRY_NS = TimeUnit.MICROSECONDS.toNanos(500);
    private static final long MAX_RETRY_NS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final int UNTIMED = -1;

    /** A smaller sweep has too few entries for their cache misses to overlap. */
    private static final int FORESEEN_SEGMENTS = 4;

    private final Context context;
    private final MapReplication map;
    private final Replica replica;
    private final ChangeWatch watch;
    private final PeerRecord record;
    private final Outbox outbox;
    private final Lane freshLane;
    private final Lane backlogLane;

    /** How far the fresh lane has read. */
    private final long[] followed = new long[Wire.SEGMENTS];
    /** The last mark that was sent, or the cursor if that is later. */
    private final long[] marked = new long[Wire.SEGMENTS];

    private final SegmentSet changed = new SegmentSet();
    private final SegmentSet fresh = new SegmentSet();
    private final SegmentSet sweep = new SegmentSet();
    /** Segments that only the backlog lane may mark. Each is also queued, resting or being read. */
    private final SegmentSet behind = new SegmentSet();

    private final SegmentSet queued = new SegmentSet();
    private final SegmentSet resting = new SegmentSet();
    private final SegmentSet toResume = new SegmentSet();
    private final SegmentSet catchingUp = new SegmentSet();
    /** Those of them that have not been put off. */
    private final SegmentSet untried = new SegmentSet();

    /** The segments of the sweep before this one have been pulled into the cache. */
    private int foreseenEnd;

    private long nextSweepNs;
    private long retryNs;
    private long retryDelayNs;
    private int nextBacklogSegment;
    private boolean copying;
    private long largestSkipped;
    private long rewinds;
    private int timedSegment = UNTIMED;
    private long timedMark;
    private long timedNs;

    Sender(Context context, Channel channel, Outbox outbox) {
        this.context = context;
        this.outbox = outbox;
        map = channel.map;
        replica = map.replica;
        watch = channel.map.watch;
        record = channel.record;
        freshLane = new FreshLane(channel.map.store);
        backlogLane = new BacklogLane(channel.map.store);
        nextSweepNs = context.nowNs();
        retryNs = context.nowNs();
        timedNs = context.nowNs() - Wire.PATIENCE_NS;
        for (int segment = 0; segment < Wire.SEGMENTS; segment++) {
            followed[segment] = watch.seen(segment);
            marked[segment] = record.acknowledged(segment);
            if (marked[segment] < followed[segment]) {
                behind.add(segment);
            }
        }
        queued.addAll(behind);
        catchingUp.addAll(behind);
        untried.addAll(behind);
    }

    void onChanged(SegmentSet segments) {
        changed.addAll(segments);
    }

    /** Passes over quiet changes at once, and leaves the others to the fresh lane. */
    void sortChanges() {
        for (int segment = changed.poll(); segment >= 0; segment = changed.poll()) {
            if (watch.isQuietAfter(segment, followed[segment])) {
                followed[segment] = Math.max(followed[segment], watch.seen(segment));
                passQuietChanges(segment);
            } else {
                fresh.add(segment);
            }
        }
    }

    boolean hasFresh() {
        return freshLane.segment() != Lane.IDLE || !sweep.isEmpty() || (!fresh.isEmpty() && context.isDue(nextSweepNs));
    }

    boolean hasBacklog() {
        if (!resting.isEmpty() && context.isDue(retryNs)) {
            queued.addAll(resting);
            resting.clear();
        }
        return backlogLane.segment() != Lane.IDLE || !queued.isEmpty() || !toResume.isEmpty();
    }

    /** How much the peer has acknowledged of what it lacked when the channel opened. */
    Progress progress() {
        return catchingUp.isEmpty() ? Progress.ALL : untried.isEmpty() ? Progress.ALL_BUT_PUT_OFF : Progress.SOME;
    }

    void close() {
        backlogLane.dropLarge();
    }

    long rewinds() {
        return rewinds;
    }

    boolean sendFresh() {
        if (!hasFresh()) {
            return false;
        }
        if (freshLane.segment() == Lane.IDLE && sweep.isEmpty()) {
            sweep.addAll(fresh);
            foreseenEnd = sweep.size() < FORESEEN_SEGMENTS ? Wire.SEGMENTS : 0;
            fresh.clear();
            nextSweepNs = context.nowNs() + context.settings.minSendIntervalNs;
        }
        while (outbox.hasRoom() && (freshLane.segment() != Lane.IDLE || !sweep.isEmpty())) {
            if (freshLane.segment() == Lane.IDLE) {
                foresee();
                int segment = sweep.poll();
                freshLane.start(segment, followed[segment], SendReason.LIVE);
            }
            freshLane.pump();
        }
        return true;
    }

    boolean sendBacklog() {
        if (!hasBacklog()) {
            return false;
        }
        for (int segment = toResume.poll(); segment >= 0; segment = toResume.poll()) {
            outbox.resume(segment);
        }
        while (outbox.hasRoom() && (backlogLane.segment() != Lane.IDLE || !queued.isEmpty())) {
            if (backlogLane.segment() == Lane.IDLE) {
                int segment = queued.pollFrom(nextBacklogSegment);
                nextBacklogSegment = segment + 1;
                largestSkipped = 0;
                copying = marked[segment] < record.copyThrough(segment);
                backlogLane.start(segment, marked[segment], copying ? SendReason.FIRST_COPY : SendReason.LIVE);
            }
            backlogLane.pump();
        }
        return true;
    }

    void onAcknowledgement(Frame frame) {
        record.hear(frame.getLong());
        while (frame.remaining() > 0) {
            int segment = frame.getByte();
            long mark = frame.getLong();
            if (mark > marked[segment] && mark > replica.sequence(segment)) {
                throw new ProtocolException("it acknowledged a change that was never made");
            }
            if (mark > record.acknowledged(segment)) {
                record.stored.acknowledge(segment, mark);
                marked[segment] = Math.max(marked[segment], mark);
                passQuietChanges(segment);
            }
            catchingUp.remove(segment);
            untried.remove(segment);
            if (segment == timedSegment && mark >= timedMark) {
                timedSegment = UNTIMED;
                record.add(Counter.ACKNOWLEDGEMENTS, 1);
                record.add(Counter.ACKNOWLEDGEMENT_NANOS, context.nowNs() - timedNs);
            }
        }
        replica.signalAcknowledged();
    }

    /** The peer could not write some segments, and ignores them until it is told to resume. */
    void onRewind(Frame frame) {
        while (frame.remaining() > 0) {
            int segment = frame.getByte();
            rewinds++;
            marked[segment] = record.acknowledged(segment);
            behind.add(segment);
            toResume.add(segment);
            if (backlogLane.segment() == segment) {
                backlogLane.giveUp();
            }
            rest(segment);
        }
        timedSegment = UNTIMED;
    }

    private void foresee() {
        int segment = sweep.next(0);
        if (segment >= foreseenEnd) {
            for (boolean room = true; room && segment >= 0; segment = sweep.next(foreseenEnd)) {
                room = map.lookahead.addChanges(segment, followed[segment]);
                foreseenEnd = segment + 1;
            }
            map.lookahead.fetchChanges();
        }
    }

    /** Puts a segment off, for longer and longer while the trouble lasts. */
    private void rest(int segment) {
        if (resting.isEmpty()) {
            boolean again = context.nowNs() - retryNs < 2 * retryDelayNs + 10 * MIN_RETRY_NS;
            retryDelayNs = again ? Math.max(MIN_RETRY_NS, Math.min(2 * retryDelayNs, MAX_RETRY_NS)) : MIN_RETRY_NS;
            retryNs = context.nowNs() + retryDelayNs;
        }
        untried.remove(segment);
        queued.remove(segment);
        resting.add(segment);
    }

    /** Once all that was sent is acknowledged, the cursor moves over what did not have to be sent. */
    private void passQuietChanges(int segment) {
        long cursor = record.acknowledged(segment);
        if (cursor == marked[segment] && cursor < followed[segment] && !behind.contains(segment)) {
            marked[segment] = followed[segment];
            record.stored.acknowledge(segment, followed[segment]);
            replica.signalAcknowledged();
        }
    }

    /** A mark that ends a calm, and one now and then after it, is answered at once, and times the round trip. */
    private void mark(int segment, boolean urgent) {
        boolean timed = timedSegment == UNTIMED && (urgent || context.nowNs() - timedNs >= Wire.PATIENCE_NS);
        marked[segment] = followed[segment];
        outbox.mark(segment, marked[segment], !urgent && !timed);
        if (timed) {
            timedSegment = segment;
            timedMark = marked[segment];
            timedNs = context.nowNs();
        }
    }

    /** A host sends what it owes. It also offers every tombstone that it holds, or none could be purged. */
    private static boolean isDue(EntryView entry) {
        return entry.isOwed() || entry.isTombstone();
    }

    private final class FreshLane extends Lane {
        FreshLane(Store store) {
            super(store, outbox, 0, false);
        }

        @Override
        boolean takes(EntryView entry) {
            if (!isDue(entry) || entry.isIntact()) {
                return isDue(entry);
            }
            // It is large or damaged, and the backlog lane deals with both.
            int segment = segment();
            long sequence = Math.min(entry.sequence(), replica.sequence(segment));
            if (backlogLane.segment() == segment) {
                largestSkipped = Math.max(largestSkipped, sequence);
            } else if (sequence > marked[segment] && !behind.contains(segment)) {
                behind.add(segment);
                queued.add(segment);
            }
            return false;
        }

        @Override
        void onPassed(int segment, long through, int entriesSent) {
            followed[segment] = Math.max(followed[segment], through);
            if (entriesSent == 0) {
                passQuietChanges(segment);
            } else if (!behind.contains(segment)) {
                mark(segment, map.urgency.isAwaited());
            }
        }
    }

    private final class BacklogLane extends Lane {
        BacklogLane(Store store) {
            super(store, outbox, 0, true);
        }

        @Override
        boolean takes(EntryView entry) {
            // A copy takes even what other hosts have sent since it began, which may have replaced what it should send.
            return copying || isDue(entry);
        }

        @Override
        @Nullable
        Snapshot successorOf(EntryView replaced) {
            return Snapshot.ofSuccessor(context, map, replaced);
        }

        @Override
        void onPassed(int segment, long through, int entriesSent) {
            if (through < 0) {
                rest(segment);
            } else if (through < largestSkipped) {
                marked[segment] = through;
                outbox.mark(segment, through, false);
                queued.add(segment);
            } else {
                followed[segment] = Math.max(followed[segment], through);
                behind.remove(segment);
                mark(segment, true);
            }
        }
    }
}

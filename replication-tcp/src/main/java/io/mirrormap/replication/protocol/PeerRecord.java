package io.mirrormap.replication.protocol;

import io.mirrormap.store.PeerState;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * What one map's file remembers of one peer, and the counts of this run.
 *
 * <p>A rollback is found by tallies. Each side numbers the frames that carry entries or acknowledgements, and keeps the
 * last number that it sent and the last that it heard. A file whose own tally is behind what the peer heard has gone
 * back in time.
 *
 * <pre>
 * word 0 the peer's incarnation   1 tally sent   2 tally heard   3 this file's salvage count at the last handshake
 * 4 lapsed   63..159 {@link Ledger}   256..511 for each segment, the sequence up to which the peer gets a full copy
 * </pre>
 */
final class PeerRecord {
    private static final int INCARNATION = 0;
    private static final int TALLY_SENT = 1;
    private static final int TALLY_HEARD = 2;
    private static final int SALVAGES = 3;
    private static final int LAPSED = 4;
    private static final int COPY_THROUGH = 256;
    /** Far more frames than a link can hold unheard. */
    private static final long TALLY_LEAP = 1L << 24;

    private static final int COUNTERS = Counter.values().length;

    final int hostId;
    final PeerState stored;
    volatile int state;
    volatile long lastContactMicros;
    volatile String refusal = "";

    @Nullable
    Channel channel;

    private final AtomicLongArray counts = new AtomicLongArray(COUNTERS);

    PeerRecord(int hostId, PeerState stored) {
        this.hostId = hostId;
        this.stored = stored;
        lastContactMicros = stored.lastContact();
        stored.state(PeerState.DOWN);
    }

    long incarnation() {
        return stored.word(INCARNATION);
    }

    long tallySent() {
        return stored.word(TALLY_SENT);
    }

    long tallyHeard() {
        return stored.word(TALLY_HEARD);
    }

    long nextTally() {
        long tally = tallySent() + 1;
        stored.word(TALLY_SENT, tally);
        return tally;
    }

    void hear(long tally) {
        if (tally > tallyHeard()) {
            stored.word(TALLY_HEARD, tally);
        }
    }

    /** No debts are kept for a host while it is not a member, so its cursors no longer say what it lacks. */
    static void markLapsed(PeerState stored) {
        stored.word(LAPSED, 1);
    }

    /** Whether this file was salvaged, or the peer was no member for a time, since the two last met. */
    boolean mustStartOver(long salvages) {
        return stored.word(SALVAGES) != salvages || stored.word(LAPSED) != 0;
    }

    /** Starts a full copy. The incarnation is stored last, so that a crash in between repeats all of this. */
    void reset(long incarnation, ChangeWatch watch) {
        for (int segment = 0; segment < Wire.SEGMENTS; segment++) {
            stored.word(COPY_THROUGH + segment, watch.seen(segment));
            stored.acknowledge(segment, 0);
        }
        watch.unsettle();
        if (incarnation != incarnation()) {
            stored.word(TALLY_HEARD, 0);
        }
        add(Counter.FIRST_COPIES, 1);
    }

    void meet(long incarnation) {
        stored.word(INCARNATION, incarnation);
    }

    /** Erases the signs of a rollback or a lapse, now that the peer has acted on them. */
    void onPeerReady(long heardByPeer, long salvages) {
        if (heardByPeer > tallySent()) {
            // The leap also leaves behind every copy of the file from the future that was undone.
            stored.word(TALLY_SENT, heardByPeer + TALLY_LEAP);
        }
        stored.word(SALVAGES, salvages);
        stored.word(LAPSED, 0);
    }

    long copyThrough(int segment) {
        return stored.word(COPY_THROUGH + segment);
    }

    long acknowledged(int segment) {
        return stored.acknowledged(segment);
    }

    void lastContact(long epochMicros) {
        lastContactMicros = epochMicros;
        stored.lastContact(epochMicros);
    }

    void add(Counter counter, long amount) {
        // One writer; readers on other threads need no order, only a whole value.
        counts.setOpaque(counter.ordinal(), counts.getPlain(counter.ordinal()) + amount);
    }

    long count(Counter counter) {
        return counts.getOpaque(counter.ordinal());
    }
}

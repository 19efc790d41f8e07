package io.mirrormap.replication.protocol;

import java.util.Arrays;

/**
 * Asks one peer to confirm this host's tombstones, and confirms the peer's.
 *
 * <p>Tombstones travel in the ordinary stream, whoever wrote them, so a request only follows the acknowledgement of
 * everything in the round. The answer waits for a flush, and for the asker to acknowledge all that the answering host
 * had then: no older value of a purged key can still be on its way, and no tombstone is offered back after its purge.
 */
final class Confirmation {
    private final MapReplication map;
    private final Channel channel;
    private long askingRound;
    private int askingSegment;
    private boolean asked;
    private long[] answerAfter = {};
    private long answeringRound;
    private int answeringSegment;
    private long flushTicket;
    private long holdUntil;

    Confirmation(MapReplication map, Channel channel) {
        this.map = map;
        this.channel = channel;
    }

    void onRequest(Frame frame) {
        answeringRound = frame.getLong();
        if (answerAfter.length == 0) {
            answerAfter = new long[Wire.SEGMENTS];
        }
        Arrays.setAll(answerAfter, map.replica::sequence);
        answeringSegment = 0;
        holdUntil = map.ledger.holdUntil();
        flushTicket = map.flusher.request();
    }

    void onConfirm(Frame frame) {
        long round = frame.getLong();
        long memberSet = frame.getLong();
        long pledge = frame.getLong();
        Ledger.read(frame).forEach(map.ledger::demand);
        PeerRecord record = channel.record;
        map.purger.onConfirmed(round, memberSet, new Ledger.Line(record.hostId, record.incarnation(), pledge));
    }

    /** Must run only while no entries are held back, so that what it writes follows them. */
    int doWork() {
        return ask() + answer();
    }

    private int ask() {
        long round = map.purger.openRound();
        if (round != askingRound) {
            askingRound = round;
            askingSegment = 0;
            asked = false;
        }
        if (round == 0 || asked) {
            return 0;
        }
        askingSegment = firstUnacknowledged(map.purger.through(), askingSegment);
        if (askingSegment < Wire.SEGMENTS) {
            return 0;
        }
        asked = true;
        channel.begin(FrameType.CONFIRM_REQUEST).putLong(round).end();
        return 1;
    }

    private int answer() {
        if (answeringRound == 0 || !map.flusher.covers(flushTicket) || !map.isFullMesh()) {
            return 0;
        }
        answeringSegment = firstUnacknowledged(answerAfter, answeringSegment);
        if (answeringSegment < Wire.SEGMENTS || (holdUntil != 0 && map.store.now() <= holdUntil)) {
            return 0;
        }
        FrameWriter out = channel.begin(FrameType.CONFIRM);
        out.putLong(answeringRound).putLong(map.memberSet()).putLong(map.flusher.durablePledge());
        Ledger.write(out, map.formerFiles());
        out.end();
        answeringRound = 0;
        return 1;
    }

    private int firstUnacknowledged(long[] sequences, int from) {
        int segment = from;
        while (segment < Wire.SEGMENTS && channel.record.acknowledged(segment) >= sequences[segment]) {
            segment++;
        }
        return segment;
    }
}

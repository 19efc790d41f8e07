package io.mirrormap.replication.protocol;

import io.mirrormap.feed.Replica;
import java.util.Arrays;

/**
 * Notices which segments of a map have changed, once for all peers.
 *
 * <p>It also knows which changes are quiet: entries that came from a peer and are owed to nobody. A cursor passes those
 * without reading them and without a word on the wire.
 */
final class ChangeWatch {
    final SegmentSet changed = new SegmentSet();

    private final Replica replica;
    private final PeerRecord[] peers;
    private final long[] seen = new long[Wire.SEGMENTS];
    private final long[] loud = new long[Wire.SEGMENTS];
    private final long[] settled = new long[Wire.SEGMENTS];
    private long changes;

    ChangeWatch(Replica replica, PeerRecord[] peers) {
        this.replica = replica;
        this.peers = peers;
    }

    void observeAll() {
        int segment = replica.nextChanged(seen, 0);
        while (segment < Wire.SEGMENTS) {
            observe(segment);
            segment = replica.nextChanged(seen, segment + 1);
        }
    }

    /** Takes note of changes by others, which may all have to be sent. */
    void observe(int segment) {
        long sequence = replica.sequence(segment);
        if (sequence != seen[segment]) {
            changes += sequence - seen[segment];
            seen[segment] = sequence;
            loud[segment] = sequence;
            changed.add(segment);
        }
    }

    /** Takes note of the changes that the caller made since it locked and observed the segment. */
    void onApplied(int segment, boolean quiet) {
        long wasLoud = loud[segment];
        observe(segment);
        if (quiet) {
            loud[segment] = wasLoud;
        }
    }

    /** The sum of the sequences seen. */
    long changes() {
        return changes;
    }

    long seen(int segment) {
        return seen[segment];
    }

    /** Whether no change after this sequence, up to {@link #seen}, has to be sent. */
    boolean isQuietAfter(int segment, long sequence) {
        return sequence >= loud[segment];
    }

    /** A sequence that every peer has acknowledged: the highest, or at least one past which nothing is owed. */
    long settled(int segment) {
        if (settled[segment] < loud[segment]) {
            long lowest = seen[segment];
            for (int i = 0; i < peers.length && lowest > settled[segment]; i++) {
                lowest = Math.min(lowest, peers[i].acknowledged(segment));
            }
            settled[segment] = lowest;
        }
        return settled[segment];
    }

    /** A peer's cursors went back. */
    void unsettle() {
        Arrays.fill(settled, 0);
    }
}

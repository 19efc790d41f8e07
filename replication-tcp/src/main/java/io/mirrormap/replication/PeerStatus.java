package io.mirrormap.replication;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The link to one peer at one moment. Counts are sums over the mirrored maps, since the node began to replicate.
 *
 * @param hostId the peer's id
 * @param name the peer's name in the config
 * @param state the least advanced state of any map
 * @param lag the changes that the peer has not acknowledged; several changes to one key travel as one entry
 * @param lastContact when the peer was last heard from, or null if never
 * @param sent entries sent
 * @param applied received entries that won
 * @param ignored received entries that were older than the local one, or the same
 * @param conflicts writes that met another to the same key, made without knowledge of them
 * @param failures lost links, refusals and writes that failed
 * @param repairs received entries that mended a difference
 * @param bytesSent the bytes of the entries sent
 * @param bytesReceived the bytes of the entries received
 * @param acknowledgementLatency the mean time from sending to acknowledgement, over the latest period of a second or
 *     more in which something was sent
 */
public record PeerStatus(
        int hostId,
        String name,
        State state,
        long lag,
        @Nullable Instant lastContact,
        long sent,
        long applied,
        long ignored,
        long conflicts,
        long failures,
        long repairs,
        long bytesSent,
        long bytesReceived,
        Duration acknowledgementLatency) {
    /** How far a link has come. */
    public enum State {
        /** There is no link. The node keeps trying. */
        DOWN,
        /** The two sides are introducing themselves. */
        CONNECTING,
        /** The peer is being sent what it missed. Fresh writes flow meanwhile. */
        CATCHING_UP,
        /** The peer is sent each write as it happens. */
        LIVE
    }
}

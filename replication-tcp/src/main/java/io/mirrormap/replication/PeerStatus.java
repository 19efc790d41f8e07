package io.mirrormap.replication;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The link to one peer at one moment. Counts are sums over the mirrored maps, since the node began to replicate. Immutable.
 *
 * <p>Only MirrorMap implements this interface; it may gain methods.
 */
public interface PeerStatus {
    /** The peer's id. */
    int hostId();

    /** The peer's name in the config. */
    String name();

    /** The least advanced state of any map. */
    State state();

    /** The changes that the peer has not acknowledged; several changes to one key travel as one entry. */
    long lag();

    /** When the peer was last heard from, or null if never. */
    @Nullable
    Instant lastContact();

    /** Entries sent. */
    long sent();

    /** Received entries that won. */
    long applied();

    /** Received entries that were older than the local one, or the same. */
    long ignored();

    /** Writes that met another to the same key, made without knowledge of them. */
    long conflicts();

    /** Lost links, refusals and writes that failed. */
    long failures();

    /** Received entries that mended a difference. */
    long repairs();

    /** The bytes of the entries sent. */
    long bytesSent();

    /** The bytes of the entries received. */
    long bytesReceived();

    /**
     * The mean time from sending to acknowledgement, over the latest period of a second or more in which something
     * was sent.
     */
    Duration acknowledgementLatency();

    /** How far a link has come. */
    enum State {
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

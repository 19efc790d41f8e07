package io.mirrormap.replication.spi;

/** Why an entry was sent to a peer. */
public enum SendReason {
    /** A change that the peer had not acknowledged. */
    LIVE,
    /** Part of the full copy for a new, wiped or rolled-back peer. */
    FIRST_COPY,
    /** Digests differed, or an operator asked for a repair. */
    REPAIR
}

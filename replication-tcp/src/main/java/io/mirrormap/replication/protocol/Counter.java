package io.mirrormap.replication.protocol;

/** What is counted for each map and peer, from the start of the node. */
public enum Counter {
    /** Entries sent, for any reason. */
    SENT,
    /** Bytes of the entries sent. */
    SENT_BYTES,
    /** Entries received. */
    RECEIVED,
    /** Bytes of the entries received. */
    RECEIVED_BYTES,
    /** Received entries that won. */
    APPLIED,
    /** Received entries that were older than the local one, or the same. */
    IGNORED,
    /** Writes that met a write to the same key made without knowledge of them. */
    CONFLICTS,
    /** Received entries that won and came from a repair. */
    REPAIRED,
    /** Times that a segment could not be written and was asked for again. */
    DEFERRED,
    /** Full copies started. */
    FIRST_COPIES,
    /** Digest comparisons of the whole map that were finished. */
    COMPARISONS,
    /** Links lost, refusals, and writes that failed. */
    FAILURES,
    /** Timed round trips from sending a change to its acknowledgement. One is timed at a time. */
    ACKNOWLEDGEMENTS,
    /** The sum of those round trips, in nanoseconds. */
    ACKNOWLEDGEMENT_NANOS
}

package io.mirrormap.replication;

/** How much a repair on demand does. */
public enum RepairMode {
    /** Compares digests with each peer and only reports. */
    VERIFY,
    /** Compares digests and exchanges what differs. */
    INCREMENTAL,
    /** Exchanges every entry. */
    FULL
}

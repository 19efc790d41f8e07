package io.mirrormap.replication.protocol;

/** How much a repair on demand does. */
public enum RepairMode {
    /** Compares digests and only reports. */
    VERIFY,
    /** Compares digests and exchanges what differs. */
    INCREMENTAL,
    /** Exchanges every entry. */
    FULL
}

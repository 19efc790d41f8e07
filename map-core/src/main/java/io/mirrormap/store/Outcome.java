package io.mirrormap.store;

/** What became of an entry from another host. */
public enum Outcome {
    APPLIED,
    /** This host has a write that beats it. */
    IGNORED,
    /** This host has that very write. */
    DUPLICATE,
    /** It fails its checksum. */
    DAMAGED,
    /** Another process is growing the file; nothing has changed, try again. */
    BUSY
}

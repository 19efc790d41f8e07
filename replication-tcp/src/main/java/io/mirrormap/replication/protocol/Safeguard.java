package io.mirrormap.replication.protocol;

/** The rules that the simulation takes out, one at a time, to show that it notices. A node always has them all. */
enum Safeguard {
    /** A tombstone is purged only once every member has confirmed it. */
    CONFIRMATION,
    /** Digests are compared in the background. */
    DIGESTS,
    /** A peer with another file than last time gets a full copy. */
    INCARNATION,
    /** A peer whose file went back in time gets a full copy. */
    ROLLBACK,
    /** A file that missed a purge is refused. */
    STALE_FILE
}

package io.mirrormap;

/**
 * A map's counts, summed over every process that uses its file. They are read without a lock, so under writes they
 * need not all be of one instant. Immutable. Only MirrorMap implements this interface; it may gain methods.
 */
public interface MapStatistics {
    /** Entries with a value, the expired ones that are not yet reclaimed included. */
    long entries();

    /** Removed keys that are remembered until every peer and listener knows. */
    long tombstones();

    /** The space that the entries take, headers included; what a cap on bytes limits. */
    long entryBytes();

    /** The space that the file takes on disk. */
    long fileBytes();

    /** Puts, removes and expirations since the file was made. */
    long changes();

    /** Times that a segment was taken over from a dead process, or the file rebuilt. */
    long recoveries();

    /** Entries that were dropped because they failed their checksum. */
    long damagedEntries();

    /** Entries that were removed to stay under a cap. */
    long evictions();

    /** Entries that were reclaimed after their time to live. */
    long expirations();

    /** Writes that were not acknowledged in time. */
    long acknowledgementTimeouts();
}

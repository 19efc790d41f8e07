package io.mirrormap;

/**
 * A map's counts, summed over every process that uses its file. They are read without a lock, so under writes they
 * need not all be of one instant.
 *
 * @param entries entries with a value, the expired ones that are not yet reclaimed included
 * @param tombstones removed keys that are remembered until every peer and listener knows
 * @param entryBytes the space that the entries take, headers included; what a cap on bytes limits
 * @param fileBytes the space that the file takes on disk
 * @param changes puts, removes and expirations since the file was made
 * @param recoveries times that a segment was taken over from a dead process, or the file rebuilt
 * @param damagedEntries entries that were dropped because they failed their checksum
 * @param evictions entries that were removed to stay under a cap
 * @param expirations entries that were reclaimed after their time to live
 * @param acknowledgementTimeouts writes that were not acknowledged in time
 */
public record MapStatistics(
        long entries,
        long tombstones,
        long entryBytes,
        long fileBytes,
        long changes,
        long recoveries,
        long damagedEntries,
        long evictions,
        long expirations,
        long acknowledgementTimeouts) {}

package io.mirrormap.store;

import io.mirrormap.MapStatistics;

/** The statistics of a store at one moment. */
record Counts(
        long entries,
        long tombstones,
        long entryBytes,
        long fileBytes,
        long changes,
        long recoveries,
        long damagedEntries,
        long evictions,
        long expirations,
        long acknowledgementTimeouts)
        implements MapStatistics {}

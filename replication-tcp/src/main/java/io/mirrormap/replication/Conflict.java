package io.mirrormap.replication;

import org.jspecify.annotations.Nullable;

/**
 * Two writes to one key, each made without knowledge of the other. The newer stamp won, then the smaller host id.
 *
 * @param <K> the type of the key
 * @param <V> the type of the values
 * @param key the key
 * @param winner the value that stays, or null if a remove won
 * @param winnerHostId the host that wrote it
 * @param loser the value that is gone, or null if a remove lost
 * @param loserHostId the host that wrote it
 * @param valueOmitted whether a value is null here only because it is over 32 KiB
 */
public record Conflict<K, V>(
        K key,
        @Nullable V winner,
        int winnerHostId,
        @Nullable V loser,
        int loserHostId,
        boolean valueOmitted) {}

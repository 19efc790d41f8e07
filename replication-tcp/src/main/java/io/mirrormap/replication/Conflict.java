package io.mirrormap.replication;

import org.jspecify.annotations.Nullable;

/**
 * Two writes to one key, each made without knowledge of the other. The newer stamp won, then the smaller host id.
 * Immutable.
 *
 * <p>Only MirrorMap implements this interface; it may gain methods.
 *
 * @param <K> the type of the key
 * @param <V> the type of the values
 */
public interface Conflict<K, V> {
    /** The key. */
    K key();

    /** The value that stays, or null if a remove won. */
    @Nullable
    V winner();

    /** The host that wrote the winner. */
    int winnerHostId();

    /** The value that is gone, or null if a remove lost. */
    @Nullable
    V loser();

    /** The host that wrote the loser. */
    int loserHostId();

    /** Whether a value is null here only because it is over 32 KiB. */
    boolean valueOmitted();
}

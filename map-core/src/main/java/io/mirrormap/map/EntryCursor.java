package io.mirrormap.map;

/** One weakly consistent walk over a map's entries, for one thread. */
public interface EntryCursor<K, V> {
    /** Moves to the next entry and decodes it, into the last entry's objects if {@code reuse}. */
    boolean advance(boolean reuse);

    /** Moves to the next entry and decodes its key alone. */
    boolean advanceKey();

    K key();

    V value();
}

package io.mirrormap;

/**
 * Hears the changes of a map, whichever process or host made them.
 *
 * <p>A listener is <b>latest-only</b>: it always hears the state that a key ends in, but of writes that follow each
 * other quickly it may hear only the last, so a removal may name a key that it never heard of. It may hear a state
 * twice. One key's changes come in order; those of different keys do not. All calls come from one thread that belongs
 * to this listener, so a slow or throwing listener holds up nobody else.
 */
@FunctionalInterface
public interface MapListener<K, V> {
    /** The key now has this value. */
    void onPut(K key, V value);

    /** The key was removed or evicted. */
    default void onRemove(K key) {}

    /** The key's time to live has passed. Unless overridden, this calls {@link #onRemove}. */
    default void onExpire(K key) {
        onRemove(key);
    }
}

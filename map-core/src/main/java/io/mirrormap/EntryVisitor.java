package io.mirrormap;

/** Sees a map's entries one at a time, without an object being made for each where the codecs can reuse one. */
@FunctionalInterface
public interface EntryVisitor<K, V> {
    /**
     * Takes a validated copy of one entry. Both objects may be overwritten for the next entry, so copy what you keep.
     * No lock is held, and the map may be written.
     */
    void visit(K key, V value);
}

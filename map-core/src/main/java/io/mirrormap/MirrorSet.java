package io.mirrormap;

import io.mirrormap.map.MappedSet;
import java.nio.file.Path;
import java.util.Set;

/**
 * A set that is the keys of a {@link MirrorMap}, with all of that map's guarantees: {@code add} and {@code remove} are
 * atomic across processes. Only MirrorMap implements this interface; it may gain methods.
 */
public interface MirrorSet<E> extends Set<E>, AutoCloseable {
    /** Opens the set in a file, or makes it. */
    static <E> MirrorSet<E> open(Class<E> type, Path file) {
        return of(MirrorMap.builder(type, Boolean.class).open(file));
    }

    /** Returns a view of a map's keys, such as those of a cluster's map or of one with a time to live. */
    static <E> MirrorSet<E> of(MirrorMap<E, Boolean> map) {
        return new MappedSet<>(map);
    }

    /** As {@link #size}, past {@code Integer.MAX_VALUE} too. */
    long longSize();

    /** Closes the map behind the set. */
    @Override
    void close();
}

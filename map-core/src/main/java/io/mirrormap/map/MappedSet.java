package io.mirrormap.map;

import io.mirrormap.MirrorMap;
import io.mirrormap.MirrorSet;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Objects;
import java.util.Spliterator;

/** A map's keys, as a set that can be added to. */
public final class MappedSet<E> extends AbstractSet<E> implements MirrorSet<E> {
    private final MirrorMap<E, Boolean> map;

    public MappedSet(MirrorMap<E, Boolean> map) {
        this.map = Objects.requireNonNull(map, "map");
    }

    /** Writes also when the element is there, so that it beats an older remove on a peer and lives anew. */
    @Override
    public boolean add(E element) {
        return map.put(element, Boolean.TRUE) == null;
    }

    @Override
    public boolean remove(Object element) {
        return map.remove(element) != null;
    }

    @Override
    public boolean contains(Object element) {
        return map.containsKey(element);
    }

    @Override
    public Iterator<E> iterator() {
        return map.keySet().iterator();
    }

    @Override
    public Spliterator<E> spliterator() {
        return map.keySet().spliterator();
    }

    @Override
    public int size() {
        return map.size();
    }

    @Override
    public long longSize() {
        return map.longSize();
    }

    @Override
    public void clear() {
        map.clear();
    }

    @Override
    public void close() {
        map.close();
    }
}

package io.mirrormap.map;

import static java.util.Objects.requireNonNull;

import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A map's three collections. Their spliterators claim no size, as the map may change under them. */
final class Views {
    private static final int UNSIZED = Spliterator.CONCURRENT | Spliterator.NONNULL;

    private Views() {}

    /** Removes only the values that were tested, not ones that were written since. */
    private static <K, V> boolean removeWhere(AtomicUpdates<K, V> map, BiPredicate<K, V> filter) {
        boolean removed = false;
        for (EntryCursor<K, V> cursor = map.cursor(); cursor.advance(false); ) {
            removed |= filter.test(cursor.key(), cursor.value()) && map.remove(cursor.key(), cursor.value());
        }
        return removed;
    }

    private abstract static class SetView<K, V, E> extends AbstractSet<E> {
        final AtomicUpdates<K, V> map;

        SetView(AtomicUpdates<K, V> map) {
            this.map = map;
        }

        @Override
        public int size() {
            return map.size();
        }

        @Override
        public void clear() {
            map.clear();
        }

        @Override
        public Spliterator<E> spliterator() {
            return Spliterators.spliteratorUnknownSize(iterator(), UNSIZED | Spliterator.DISTINCT);
        }
    }

    static final class KeySet<K, V> extends SetView<K, V, K> {
        KeySet(AtomicUpdates<K, V> map) {
            super(map);
        }

        @Override
        public Iterator<K> iterator() {
            return new Walk<>(map, false, EntryCursor::key);
        }

        @Override
        public boolean contains(Object key) {
            return map.containsKey(key);
        }

        @Override
        public boolean remove(Object key) {
            return map.isKey(key) && map.delete(map.asKey(key));
        }
    }

    static final class EntrySet<K, V> extends SetView<K, V, Map.Entry<K, V>> {
        EntrySet(AtomicUpdates<K, V> map) {
            super(map);
        }

        @Override
        public Iterator<Map.Entry<K, V>> iterator() {
            return new Walk<>(map, true, cursor -> new WriteThroughEntry<>(map, cursor.key(), cursor.value()));
        }

        @Override
        public boolean contains(@Nullable Object other) {
            return other instanceof Map.Entry<?, ?> entry
                    && entry.getKey() != null
                    && entry.getValue() != null
                    && AtomicUpdates.sameValue(map.get(entry.getKey()), entry.getValue());
        }

        @Override
        public boolean remove(@Nullable Object other) {
            return other instanceof Map.Entry<?, ?> entry
                    && entry.getKey() != null
                    && map.remove(entry.getKey(), entry.getValue());
        }

        @Override
        public boolean removeIf(Predicate<? super Map.Entry<K, V>> filter) {
            requireNonNull(filter, "filter");
            return removeWhere(map, (key, value) -> filter.test(Map.entry(key, value)));
        }
    }

    static final class Values<K, V> extends AbstractCollection<V> {
        private final AtomicUpdates<K, V> map;

        Values(AtomicUpdates<K, V> map) {
            this.map = map;
        }

        @Override
        public Iterator<V> iterator() {
            return new Walk<>(map, true, EntryCursor::value);
        }

        @Override
        public Spliterator<V> spliterator() {
            return Spliterators.spliteratorUnknownSize(iterator(), UNSIZED);
        }

        @Override
        public int size() {
            return map.size();
        }

        @Override
        public boolean contains(Object value) {
            return map.containsValue(value);
        }

        @Override
        public boolean removeIf(Predicate<? super V> filter) {
            requireNonNull(filter, "filter");
            return removeWhere(map, (key, value) -> filter.test(value));
        }

        @Override
        public void clear() {
            map.clear();
        }
    }

    private static final class Walk<K, V, E> implements Iterator<E> {
        private final AtomicUpdates<K, V> map;
        private final EntryCursor<K, V> cursor;
        private final boolean withValues;
        private final Function<EntryCursor<K, V>, E> element;
        private boolean advanced;
        private @Nullable K lastKey;

        Walk(AtomicUpdates<K, V> map, boolean withValues, Function<EntryCursor<K, V>, E> element) {
            this.map = map;
            this.cursor = map.cursor();
            this.withValues = withValues;
            this.element = element;
        }

        @Override
        public boolean hasNext() {
            advanced = advanced || (withValues ? cursor.advance(false) : cursor.advanceKey());
            return advanced;
        }

        @Override
        public E next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            advanced = false;
            lastKey = cursor.key();
            return element.apply(cursor);
        }

        @Override
        public void remove() {
            if (lastKey == null) {
                throw new IllegalStateException("call next() before each remove()");
            }
            map.delete(lastKey);
            lastKey = null;
        }
    }

    private static final class WriteThroughEntry<K, V> extends AbstractMap.SimpleEntry<K, V> {
        private static final long serialVersionUID = 1L;

        private final transient AtomicUpdates<K, V> map;

        WriteThroughEntry(AtomicUpdates<K, V> map, K key, V value) {
            super(key, value);
            this.map = map;
        }

        @Override
        public V setValue(V value) {
            map.set(getKey(), value);
            return super.setValue(value);
        }
    }
}

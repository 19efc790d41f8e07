package io.mirrormap.partition.request;

import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A partitioned map's entries as a set. Its iterator is weakly consistent, and writes through. */
final class Entries<K, V> extends AbstractSet<Map.Entry<K, V>> {
    private final RoutedMap<K, V> map;

    Entries(RoutedMap<K, V> map) {
        this.map = map;
    }

    /** Not sized: the number of entries may change while a stream runs. */
    static <T> Spliterator<T> unsized(Iterator<T> iterator) {
        return Spliterators.spliteratorUnknownSize(iterator, Spliterator.CONCURRENT | Spliterator.NONNULL);
    }

    @Override
    public Iterator<Map.Entry<K, V>> iterator() {
        return new Walk<>(map, entry -> entry);
    }

    @Override
    public Spliterator<Map.Entry<K, V>> spliterator() {
        return unsized(iterator());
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
    public boolean contains(@Nullable Object object) {
        return object instanceof Map.Entry<?, ?> entry
                && entry.getKey() != null
                && entry.getValue() != null
                && Encoding.same(map.get(entry.getKey()), entry.getValue());
    }

    @Override
    public boolean remove(@Nullable Object object) {
        return object instanceof Map.Entry<?, ?> entry
                && entry.getKey() != null
                && map.remove(entry.getKey(), entry.getValue());
    }

    /** The keys as a set. */
    static final class Keys<K, V> extends AbstractSet<K> {
        private final RoutedMap<K, V> map;

        Keys(RoutedMap<K, V> map) {
            this.map = map;
        }

        @Override
        public Iterator<K> iterator() {
            return new Walk<>(map, Map.Entry::getKey);
        }

        @Override
        public Spliterator<K> spliterator() {
            return unsized(iterator());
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
        public boolean contains(@Nullable Object key) {
            return map.containsKey(key);
        }

        @Override
        public boolean remove(@Nullable Object key) {
            return map.remove(key) != null;
        }
    }

    /** The values as a collection. */
    static final class Values<K, V> extends AbstractCollection<V> {
        private final RoutedMap<K, V> map;

        Values(RoutedMap<K, V> map) {
            this.map = map;
        }

        @Override
        public Iterator<V> iterator() {
            return new Walk<>(map, Map.Entry::getValue);
        }

        @Override
        public Spliterator<V> spliterator() {
            return unsized(iterator());
        }

        @Override
        public int size() {
            return map.size();
        }

        @Override
        public void clear() {
            map.clear();
        }
    }

    private static final class Walk<K, V, T> implements Iterator<T> {
        private final RoutedMap<K, V> map;
        private final Function<Map.Entry<K, V>, T> part;
        private final Scan scan;
        private Scan.@Nullable Item next;
        private @Nullable K last;

        Walk(RoutedMap<K, V> map, Function<Map.Entry<K, V>, T> part) {
            this.map = map;
            this.part = part;
            this.scan = map.scan();
        }

        @Override
        public boolean hasNext() {
            if (next == null) {
                next = scan.next();
            }
            return next != null;
        }

        @Override
        public T next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            Map.Entry<K, V> entry = map.decode(Objects.requireNonNull(next));
            next = null;
            last = entry.getKey();
            return part.apply(new AbstractMap.SimpleEntry<>(entry) {
                private static final long serialVersionUID = 1L;

                @Override
                public V setValue(V value) {
                    map.set(getKey(), value);
                    return super.setValue(value);
                }
            });
        }

        @Override
        public void remove() {
            if (last == null) {
                throw new IllegalStateException("call next() before remove()");
            }
            map.delete(last);
            last = null;
        }
    }
}

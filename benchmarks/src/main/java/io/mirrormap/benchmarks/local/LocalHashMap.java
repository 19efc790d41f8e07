package io.mirrormap.benchmarks.local;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** For scale: references on the heap, with no copy, no file and no other process. */
final class LocalHashMap implements LocalMap {
    private final Map<Object, Object> map;

    LocalHashMap(int entries) {
        map = new ConcurrentHashMap<>(entries);
    }

    @Override
    public @Nullable Object get(Object key, @Nullable Object reuse) {
        return map.get(key);
    }

    @Override
    public void put(Object key, Object value) {
        map.put(key, value);
    }

    @Override
    public void remove(Object key) {
        map.remove(key);
    }

    @Override
    public long scan() {
        Tally tally = new Tally();
        map.forEach(tally::add);
        return tally.sum();
    }

    @Override
    public void close() {
        map.clear();
    }
}

package io.mirrormap.benchmarks.local;

import io.mirrormap.MirrorMap;
import org.jspecify.annotations.Nullable;

/** MirrorMap, by itself or as a node's map. */
final class LocalMirrorMap implements LocalMap {
    private final MirrorMap<Object, Object> map;
    private final Runnable afterClose;

    LocalMirrorMap(MirrorMap<Object, Object> map) {
        this(map, () -> {});
    }

    LocalMirrorMap(MirrorMap<Object, Object> map, Runnable afterClose) {
        this.map = map;
        this.afterClose = afterClose;
    }

    @Override
    public @Nullable Object get(Object key, @Nullable Object reuse) {
        return reuse == null ? map.get(key) : map.getUsing(key, reuse);
    }

    @Override
    public void put(Object key, Object value) {
        map.set(key, value);
    }

    @Override
    public void remove(Object key) {
        map.delete(key);
    }

    @Override
    public long scan() {
        Tally tally = new Tally();
        map.visit(tally::add);
        return tally.sum();
    }

    @Override
    public void close() {
        map.close();
        afterClose.run();
    }
}

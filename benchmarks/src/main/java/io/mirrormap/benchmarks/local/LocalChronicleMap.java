package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Shape;
import java.io.IOException;
import java.nio.file.Path;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;
import org.jspecify.annotations.Nullable;

/** Chronicle Map, persisted, told the exact number and sizes of its entries, and with checksums as MirrorMap has. */
final class LocalChronicleMap implements LocalMap {
    private final ChronicleMap<Object, Object> map;

    LocalChronicleMap(Shape shape, int entries, Path file) throws IOException {
        ChronicleMapBuilder<Object, Object> builder = ChronicleMapBuilder.of(shape.keyClass(), shape.valueClass())
                .entries(entries)
                .checksumEntries(true)

                // As many as MirrorMap has: with fewer, two threads wait for each other more.
                .minSegments(256)
                .putReturnsNull(true)
                .removeReturnsNull(true);
        if (shape == Shape.TEXT) {
            builder.constantKeySizeBySample(shape.key(0)).constantValueSizeBySample(shape.value(0));
        }
        map = builder.createPersistedTo(file.toFile());
    }

    @Override
    public @Nullable Object get(Object key, @Nullable Object reuse) {
        return map.getUsing(key, reuse);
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
        map.forEachEntry(entry -> tally.add(entry.key().get(), entry.value().get()));
        return tally.sum();
    }

    @Override
    public void close() {
        map.close();
    }
}

package io.mirrormap.benchmarks.local;

import io.mirrormap.MirrorMap;
import io.mirrormap.MirrorMapBuilder;
import io.mirrormap.benchmarks.harness.Shape;
import java.io.IOException;
import java.nio.file.Path;

/** The maps measured on one host. */
public enum Product {
    MIRRORMAP("MirrorMap"),
    UNSIZED("MirrorMap with no size hint"),
    CHECKED("MirrorMap with checked reads"),
    CHRONICLE("Chronicle Map"),
    HASH_MAP("ConcurrentHashMap"),
    LMDB("LMDB");

    private final String label;

    Product(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }

    /** Creates the product's map in a directory, or attaches to the one that is there. */
    LocalMap open(Shape shape, int entries, Path directory) throws IOException {
        Path file = directory.resolve("map");
        MirrorMapBuilder<Object, Object> ours = MirrorMap.builder(shape.keyClass(), shape.valueClass());
        return switch (this) {
            case MIRRORMAP -> new LocalMirrorMap(ours.expectedEntries(entries).open(file));
            case UNSIZED -> new LocalMirrorMap(ours.open(file));
            case CHECKED ->
                new LocalMirrorMap(
                        ours.expectedEntries(entries).checkedReads(true).open(file));
            case CHRONICLE -> new LocalChronicleMap(shape, entries, file);
            case HASH_MAP -> new LocalHashMap(entries);
            case LMDB -> new LocalLmdb(directory);
        };
    }
}

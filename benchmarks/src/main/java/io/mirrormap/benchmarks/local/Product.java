package io.mirrormap.benchmarks.local;

import io.mirrormap.MirrorMap;
import io.mirrormap.benchmarks.harness.Shape;
import java.io.IOException;
import java.nio.file.Path;

/** The maps measured on one host. */
public enum Product {
    MIRRORMAP("MirrorMap"),
    UNSIZED("MirrorMap with no size hint"),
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
        return switch (this) {
            case MIRRORMAP ->
                new LocalMirrorMap(
                        MirrorMap.builder(shape.keyClass(), shape.valueClass())
                                .expectedEntries(entries)
                                .open(file),
                        () -> {});
            case UNSIZED ->
                new LocalMirrorMap(
                        MirrorMap.builder(shape.keyClass(), shape.valueClass()).open(file), () -> {});
            case CHRONICLE -> new LocalChronicleMap(shape, entries, file);
            case HASH_MAP -> new LocalHashMap(entries);
            case LMDB -> new LocalLmdb(directory);
        };
    }
}

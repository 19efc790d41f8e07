package io.mirrormap.cli.map;

import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.nio.file.Files;
import java.nio.file.Path;

/** Opens map files whose types only the file knows. */
public final class MapFiles {
    private MapFiles() {}

    /** Opens a file that must exist, without changing it. */
    public static Store read(Path file) {
        return Store.open(file, new StoreOptions().readOnly(true));
    }

    /** The types that an open file holds now. */
    public static Types typesOf(Store store) {
        return new Types(store.keyShape(), store.valueShape());
    }

    /** The types that a file holds; unknown if there is no such file. */
    public static Types typesIfAny(Path file) {
        return Files.exists(file) ? typesOf(file) : Types.UNKNOWN;
    }

    static Types typesOf(Path file) {
        try (Store store = read(file)) {
            return typesOf(store);
        }
    }
}

package io.mirrormap.store;

import io.mirrormap.file.MapFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Stores in files that lose their name at once, so that nothing is left of them however the process ends. */
public final class PrivateStores {
    private static final File MEMORY = new File("/dev/shm");

    /** Containers get 64 MiB there by default, which is too little to grow in. */
    private static final long ENOUGH_BYTES = 1L << 30;

    private PrivateStores() {}

    public static Store create(StoreOptions options) {
        boolean inMemory = MEMORY.canWrite() && MEMORY.getUsableSpace() >= ENOUGH_BYTES;
        Path folder = inMemory ? MEMORY.toPath() : Path.of(System.getProperty("java.io.tmpdir"));
        try {
            Path path = Files.createTempFile(folder, "private-", ".mirror");
            try {
                return Store.open(path, options.copy().durable(false).shared(false));
            } finally {
                Files.deleteIfExists(path);
                Files.deleteIfExists(MapFile.sidecarOf(path));
            }
        } catch (IOException e) {
            throw MapFile.failure(folder, "make a private map in", e);
        }
    }
}

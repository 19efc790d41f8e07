package io.mirrormap.store;

import io.mirrormap.MapFileException;
import io.mirrormap.file.MapFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntConsumer;

/** Work on map files as wholes. A new file gets its name only once it is complete and flushed. */
public final class Replacements {
    private Replacements() {}

    /** Copies a store that may be in use to a path that is free. */
    public static void backup(Store source, Path target) {
        if (Files.exists(target)) {
            throw new MapFileException("cannot back up to " + target + ": it exists; remove it, or name another file");
        }
        Path partial = sibling(
                target,
                ".partial-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
        try {
            copy(source, partial, false, any -> {});
            Files.move(partial, target);
            MapFile.syncFolderOf(target);
        } catch (IOException e) {
            throw MapFile.failure(target, "back up to", e);
        }
    }

    /** Rewrites a file that nobody has open, and returns by how many bytes it shrank. */
    public static long compact(Path path, IntConsumer segmentsDone) {
        StoreOptions options = alone();
        options.distrust = true;
        try (Store store = Store.open(path, options)) {
            long before = store.statistics().fileBytes();
            long[] after = {0};
            store.file().whileAlone("compact", () -> {
                Path partial = sibling(store.path(), ".compacting");
                Files.deleteIfExists(partial);
                after[0] = copy(store, partial, true, segmentsDone);
                keepOwner(store.path(), partial);
                Files.move(partial, store.path(), StandardCopyOption.ATOMIC_MOVE);
                MapFile.syncFolderOf(store.path());
            });
            return Math.max(0, before - after[0]);
        }
    }

    static Path setAside(Path path) {
        try (Store store = Store.open(path, alone().durable(false))) {
            int number = 1;
            while (Files.exists(sibling(store.path(), ".aside-" + number))) {
                number++;
            }
            Path aside = sibling(store.path(), ".aside-" + number);
            store.file().whileAlone("set aside", () -> Files.move(store.path(), aside));
            return aside;
        }
    }

    private static long copy(Store source, Path path, boolean stoodStill, IntConsumer segmentsDone) throws IOException {
        StoreOptions options = alone().create(true).permissions(MapFile.permissionsOf(source.path()));
        options.incarnation = source.incarnation();
        options.random = source::newSalvageId;
        options.durable = source.file().isDurable();
        boolean whole = false;
        try {
            long bytes;
            try (Store target = Store.open(path, options)) {
                new Copier(source, target).copy(stoodStill, segmentsDone);
                bytes = target.statistics().fileBytes();
            }
            whole = true;
            return bytes;
        } finally {
            Files.deleteIfExists(MapFile.sidecarOf(path));
            if (!whole) {
                Files.deleteIfExists(path);
            }
        }
    }

    /** An administrator's compaction must not lock the service out of its own file. */
    private static void keepOwner(Path from, Path to) throws IOException {
        PosixFileAttributeView view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
        if (view != null) {
            PosixFileAttributes wanted = Files.readAttributes(from, PosixFileAttributes.class);
            if (!wanted.group().equals(view.readAttributes().group())) {
                view.setGroup(wanted.group());
            }
            if (!wanted.owner().equals(view.getOwner())) {
                view.setOwner(wanted.owner());
            }
        }
    }

    private static StoreOptions alone() {
        return new StoreOptions().create(false).shared(false).housekeeping(false);
    }

    private static Path sibling(Path path, String suffix) {
        return path.resolveSibling(path.getFileName() + suffix);
    }
}

package io.mirrormap.partition.request;

import io.mirrormap.MapFileException;
import io.mirrormap.MirrorMap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;

/** Copies the entries of all hosts into one standalone map file, which appears only when it is complete. */
final class Export {
    private Export() {}

    static <K, V> void write(Scan scan, Encoding<K> keys, Encoding<V> values, Path target) {
        if (Files.exists(target)) {
            throw new MapFileException(target + " exists already; choose another name for the backup");
        }
        try {
            Path parent = Files.createDirectories(target.toAbsolutePath().resolveSibling(""));
            Path folder = Files.createTempDirectory(parent, ".backup");
            try {
                Path draft = folder.resolve("draft.mirror");
                try (MirrorMap<K, V> copy =
                        MirrorMap.builder(keys.codec(), values.codec()).open(draft)) {
                    fill(copy, scan, keys, values);
                }
                Files.move(draft, target);
            } finally {
                delete(folder);
            }
        } catch (IOException e) {
            throw new MapFileException("cannot write the backup " + target + ": " + e, e);
        }
    }

    private static <K, V> void fill(MirrorMap<K, V> copy, Scan scan, Encoding<K> keys, Encoding<V> values) {
        for (Scan.Item item; (item = scan.next()) != null; ) {
            values.requireWhole(item.value());
            K key = keys.decode(item.key(), null);
            V value = values.decode(item.value(), null);
            Duration left = Duration.between(Instant.now(), Instant.EPOCH.plus(item.expiry(), ChronoUnit.MICROS));
            if (item.expiry() == 0) {
                copy.set(key, value);
            } else if (left.toMillis() > 0) {
                copy.set(key, value, left);
            }
        }
        copy.force();
    }

    private static void delete(Path folder) throws IOException {
        List<Path> leftovers;
        try (Stream<Path> files = Files.list(folder)) {
            leftovers = files.toList();
        }
        for (Path file : leftovers) {
            Files.delete(file);
        }
        Files.delete(folder);
    }
}

package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files of each released format open whole. Never write one anew: {@link #main} is for a new version's files. */
class ReleasedFilesTest {
    private static final int KEYS = 200;

    enum Side {
        BUY,
        SELL
    }

    record Order(long id, Side side, BigDecimal price, double size, Instant at, UUID owner, List<String> notes) {}

    /** Writes a file that was closed, and one as a killed writer leaves it, into the given folder. */
    public static void main(String[] arguments) throws IOException {
        Path path = Files.createTempDirectory("released").resolve("orders.mirror");
        try (MirrorMap<String, Order> map = open(path)) {
            for (int i = 0; i < KEYS + 20; i++) {
                map.set(key(i), order(i + 1));
            }
            for (int i = 0; i < KEYS; i++) {
                if (i % 10 == 0) {
                    map.set(key(i), order(i), Duration.ofDays(365 * 300));
                } else {
                    map.set(key(i), order(i));
                }
            }
            for (int i = KEYS; i < KEYS + 20; i++) {
                map.delete(key(i));
            }
            pack(path, Path.of(arguments[0], "open.gz"));
        }
        pack(path, Path.of(arguments[0], "closed.gz"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/version-1/closed.gz", "/version-1/open.gz"})
    void everyEntryIsThereAndTheFileTakesNewOnes(String resource, @TempDir Path folder) throws IOException {
        Path path = folder.resolve("orders.mirror");
        try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream(resource))) {
            Files.copy(in, path);
        }
        Map<String, Order> expected = new HashMap<>();
        for (int i = 0; i < KEYS; i++) {
            expected.put(key(i), order(i));
        }
        try (MirrorMap<String, Order> map = open(path)) {
            assertThat(new HashMap<>(map)).isEqualTo(expected);
            expected.forEach((key, order) -> assertThat(map.put(key, order(7))).isEqualTo(order));
            map.set("new", order(8));
            assertThat(map.get("new")).isEqualTo(order(8));
            assertThat(map).hasSize(KEYS + 1);
            assertThat(map.statistics().damagedEntries()).isZero();
        }
    }

    private static MirrorMap<String, Order> open(Path path) {
        return MirrorMap.builder(String.class, Order.class).open(path);
    }

    private static String key(int i) {
        return (i % 7 == 0 ? "é" : "k").repeat(i % 24) + i;
    }

    private static Order order(int i) {
        List<String> notes = i % 3 == 0 ? null : List.of("n".repeat(i % 50 == 1 ? 200 * i : i % 9), "€");
        return new Order(
                i * 1_000_003L,
                Side.values()[i % 2],
                BigDecimal.valueOf(i, 2),
                i / 8.0,
                Instant.ofEpochSecond(i, i),
                new UUID(i, -i),
                notes);
    }

    private static void pack(Path file, Path target) throws IOException {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(target))) {
            Files.copy(file, out);
        }
    }
}

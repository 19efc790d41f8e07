package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.store.EntryView;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damage must not pass from one entry into the writes that follow it. */
class FlippedBytesTest {
    private static final String KEY = "the one key";

    private final MirrorMapBuilder<String, String> builder = MirrorMap.builder(String.class, String.class);

    @TempDir
    Path folder;

    private Path file;

    @BeforeEach
    void name() {
        file = folder.resolve("flipped.mirror");
    }

    /** Flips a bit at an offset from the key's first byte. */
    private void flip(Path path, int offset) throws IOException {
        byte[] bytes = Files.readAllBytes(path);
        bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf(KEY) + offset] ^= 0x40;
        Files.write(path, bytes);
    }

    @Test
    void aFlippedStampIsPassedOnNeitherByAPutNorByARemove() throws IOException {
        for (boolean removeFirst : new boolean[] {false, true}) {
            Files.deleteIfExists(file);
            try (MirrorMap<String, String> map = builder.open(file)) {
                map.put(KEY, "old");
            }
            flip(file, -9);
            try (MirrorMap<String, String> map = builder.open(file);
                    Store store = Store.open(file, new StoreOptions())) {
                if (removeFirst) {
                    map.delete(KEY);
                }
                map.set(KEY, "new");
                EntryView entry = store.newFetcher(true).find(KEY.getBytes(), 0, KEY.length());
                assertThat(entry.stamp()).isLessThanOrEqualTo(store.now() + 1000);
                assertThat(map.statistics().damagedEntries()).isEqualTo(1);
            }
        }
    }

    @Test
    void aReaderChecksACopyOfAFileThatWasInUse() throws IOException {
        Path copy = folder.resolve("copy.mirror");
        try (MirrorMap<String, String> map = builder.open(file)) {
            map.put(KEY, "value");
            Files.copy(file, copy);
        }
        flip(copy, KEY.length());
        try (MirrorMap<String, String> map = builder.readOnly().open(copy)) {
            assertThatThrownBy(() -> map.get(KEY))
                    .isInstanceOf(MapFileException.class)
                    .hasMessageContaining("damaged");
        }
    }
}

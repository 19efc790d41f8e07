package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.codec.Codecs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RefusalsTest {
    private final MirrorMapBuilder<String, String> strings = MirrorMap.builder(String.class, String.class);

    @TempDir
    Path folder;

    private Path file;

    @BeforeEach
    void makeAMap() {
        file = folder.resolve("a.mirror");
        try (MirrorMap<String, String> map = strings.open(file)) {
            for (int i = 0; i < 1000; i++) {
                map.put("key" + i, "x".repeat(2000));
            }
        }
    }

    private void assertRefusedUntouched(byte[] content, MirrorMapBuilder<?, ?> builder, String... reasons)
            throws IOException {
        Path bad = Files.write(folder.resolve("bad.mirror"), content);
        assertThatThrownBy(() -> builder.open(bad))
                .isInstanceOf(MapFileException.class)
                .hasMessageContaining("bad.mirror")
                .hasMessageContainingAll(reasons);
        assertThat(Arrays.equals(Files.readAllBytes(bad), content)).isTrue();
        assertThat(folder.resolve("bad.mirror.lock")).doesNotExist();
    }

    @Test
    void aFileThatIsNoMapIsRefused() throws IOException {
        assertRefusedUntouched("my notes".getBytes(), strings, "not a MirrorMap file");
        assertRefusedUntouched(new byte[3 << 20], strings, "not a MirrorMap file");
        assertThatThrownBy(() -> strings.open(folder)).hasMessageContaining("is a folder");
    }

    @Test
    void aFileThatIsCutShortIsRefused() throws IOException {
        byte[] whole = Files.readAllBytes(file);
        for (int length : new int[] {20, 5000, 100_000, whole.length / 2, whole.length - 1}) {
            assertRefusedUntouched(Arrays.copyOf(whole, length), strings, "cut short");
        }
    }

    @Test
    void aNewerFormatIsRefused() throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        bytes[8] = 2;
        assertRefusedUntouched(bytes, strings, "format version 2", "upgrade");
    }

    @Test
    void otherCodecsAreRefused() throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        assertRefusedUntouched(bytes, MirrorMap.builder(Long.class, String.class), "string", "int64");
        assertRefusedUntouched(bytes, MirrorMap.builder(String.class, Long.class), "string", "int64");
        try (MirrorMap<String, String> open = strings.open(file)) {
            assertThatThrownBy(() -> MirrorMap.builder(String.class, Long.class).open(file))
                    .isInstanceOf(MapFileException.class);
            assertThat(open.put("still", "open")).isNull();
        }
    }

    @Test
    void anEmptyFileBecomesAMap() throws IOException {
        try (MirrorMap<String, String> map = strings.open(Files.createTempFile(folder, "new", ".tmp"))) {
            map.put("", "");
            assertThat(map).isEqualTo(Map.of("", ""));
        }
    }

    @Test
    void nullsAreRefusedAndForeignKeysAreAbsent() {
        try (MirrorMap<String, String> map = strings.open(file)) {
            List<ThrowingCallable> calls = List.of(
                    () -> map.get(null),
                    () -> map.getUsing(null, ""),
                    () -> map.set(null, ""),
                    () -> map.set("key1", null),
                    () -> map.delete(null),
                    () -> map.setAsync("key1", null, Acknowledgement.ASYNC));
            calls.forEach(call -> assertThatThrownBy(call).isInstanceOf(NullPointerException.class));
            assertThat(map.get(42)).isNull();
            assertThat(map.size()).isEqualTo(1000);
        }
    }

    @Test
    void keysAndValuesAreTakenUpToTheirLimitsAndRefusedPastThem() {
        try (MirrorMap<String, byte[]> map =
                MirrorMap.builder(String.class, byte[].class).create()) {
            String longest = "k".repeat((128 << 10) - 1);
            for (int length : new int[] {0, 1, 8190, 8191, 8192, 16 << 10, 32 << 10, (32 << 10) + 1, 64 << 20}) {
                byte[] value = new byte[length];
                new SplittableRandom(length).nextBytes(value);
                for (String key : List.of("k", longest)) {
                    map.set(key, value, Duration.ofDays(1));
                    assertThat(Arrays.equals(map.get(key), value)).isTrue();
                }
                assertThat(map.values()).hasSize(2).allMatch(seen -> Arrays.equals(seen, value));
            }
            assertThatThrownBy(() -> map.set(longest + "k", new byte[0])).hasMessageContaining("limit of 131071");
            assertThatThrownBy(() -> map.set("k", new byte[(256 << 20) + 1]))
                    .hasMessageContaining("limit of 268435456");
            assertThat(map.get("k")).hasSize(64 << 20);
        }
    }

    @Test
    void aCodecThatIsUnfitForKeysIsRefused() {
        assertThatThrownBy(() -> MirrorMap.builder(Codecs.setOf(Codecs.of(Long.class)), Codecs.of(Long.class)))
                .hasMessageContaining("encode differently");
    }

    @Test
    void aReadOnlyMapRefusesWritesAndMakesNoFile() throws IOException {
        Files.delete(folder.resolve("a.mirror.lock"));
        byte[] before = Files.readAllBytes(file);
        try (MirrorMap<String, String> map = strings.readOnly().open(file)) {
            assertThat(map.size()).isEqualTo(1000);
            assertThatThrownBy(() -> map.put("a", "b")).isInstanceOf(UnsupportedOperationException.class);
            assertThatThrownBy(map::clear).hasMessageContaining("read-only");
        }
        assertThatThrownBy(() -> strings.open(folder.resolve("missing"))).hasMessageContaining("no such file");
        assertThat(folder.toFile().list()).containsExactly("a.mirror");
        assertThat(Arrays.equals(Files.readAllBytes(file), before)).isTrue();
    }

    @Test
    void newFilesArePrivateUnlessTheBuilderSaysOtherwise() throws IOException {
        strings.filePermissions(PosixFilePermissions.fromString("rw-rw----"))
                .open(folder.resolve("b.mirror"))
                .close();
        Map<String, String> modes = Map.of(
                "a.mirror",
                "rw-------",
                "a.mirror.lock",
                "rw-------",
                "b.mirror",
                "rw-rw----",
                "b.mirror.lock",
                "rw-rw----");
        for (Map.Entry<String, String> mode : modes.entrySet()) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve(mode.getKey()))))
                    .isEqualTo(mode.getValue());
        }
    }
}

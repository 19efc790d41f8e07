package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
    private static final int KEYS = 5000;

    @TempDir
    Path folder;

    private static String value(int key, int round) {
        return String.valueOf((char) ('a' + round % 26)).repeat(key % 500 == 0 ? 300_000 : 1 + key % 100);
    }

    @Test
    void aBackupTakenUnderWritesHasEveryKeyWithAWholeValue() throws Exception {
        MirrorMapBuilder<Integer, String> builder = MirrorMap.builder(Integer.class, String.class);
        Path backup = folder.resolve("backup.mirror");
        AtomicBoolean done = new AtomicBoolean();
        try (MirrorMap<Integer, String> map = builder.open(folder.resolve("live.mirror"))) {
            for (int key = 0; key < KEYS; key++) {
                map.set(key, value(key, 0));
            }
            CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
                for (int i = 0; !done.get(); i++) {
                    map.set(i % KEYS, value(i % KEYS, i / KEYS));
                }
            });
            try {
                map.backup(backup);
                assertThat(MirrorMap.verify(folder.resolve("live.mirror")).problems())
                        .isEmpty();
            } finally {
                done.set(true);
                writer.get();
            }
            assertThatThrownBy(() -> map.backup(backup)).hasMessageContaining("it exists");
        }
        assertThat(folder.toFile().list())
                .containsExactlyInAnyOrder("live.mirror", "live.mirror.lock", "backup.mirror");
        assertThat(MirrorMap.verify(backup).problems()).isEmpty();
        try (MirrorMap<Integer, String> copy = builder.open(backup)) {
            assertThat(copy.size()).isEqualTo(KEYS);
            copy.visit((key, value) ->
                    assertThat(value.equals(value(key, value.charAt(0) - 'a'))).isTrue());
        }
    }
}

package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SharingTest {
    @TempDir
    Path folder;

    private static MirrorMap<String, Long> open(Path file) {
        return MirrorMap.builder(String.class, Long.class).open(file);
    }

    static final class Merging {
        public static void main(String[] arguments) {
            try (MirrorMap<String, Long> map = open(Path.of(arguments[0]))) {
                map.merge("ready", 1L, Long::sum);
                while (map.get("ready") < 2) {
                    Thread.yield();
                }
                for (int i = 0; i < 100_000; i++) {
                    map.merge("count", 1L, Long::sum);
                }
            }
        }
    }

    static final class WritingAtExit {
        public static void main(String[] arguments) {
            MirrorMap<String, Long> map = open(Path.of(arguments[0]));
            map.put("gone", 1L);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                for (long i = 0; i < 50_000; i++) {
                    map.set("key" + i, i);
                }
                map.remove("gone");
                map.close();
            }));
        }
    }

    static final class TryingToCompact {
        public static void main(String[] arguments) {
            try {
                MirrorMap.compact(Path.of(arguments[0]));
                System.out.print("compacted");
            } catch (MapFileException refused) {
                System.out.print("refused");
            }
        }
    }

    @Test
    void twoProcessesThatCreateOneFileAtOnceLoseNoMergeAndPrintNoWarning() throws Exception {
        Path file = folder.resolve("counter.mirror");
        Process first = Children.start(Merging.class, file);
        Process second = Children.start(Merging.class, file);
        try {
            assertThat(Children.finish(first) + Children.finish(second)).isEmpty();
        } finally {
            second.destroyForcibly();
        }
        try (MirrorMap<String, Long> map = open(file)) {
            assertThat(map.get("count")).isEqualTo(200_000);
        }
    }

    @Test
    void whatAnotherProcessWritesInItsShutdownHookIsSeenAndHeard() throws Exception {
        Path file = folder.resolve("hook.mirror");
        Map<String, Long> heard = new ConcurrentHashMap<>();
        try (MirrorMap<String, Long> map = open(file)) {
            map.listen(new MapListener<>() {
                @Override
                public void onPut(String key, Long value) {
                    heard.put(key, value);
                }

                @Override
                public void onRemove(String key) {
                    heard.put(key, -1L);
                }
            });
            assertThat(Children.finish(Children.start(WritingAtExit.class, file)))
                    .isEmpty();
            assertThat(map.size()).isEqualTo(50_000);
            assertThat(map.get("key49999")).isEqualTo(49_999);
            await().until(() -> heard.size() == 50_001 && heard.get("gone") == -1);
        }
    }

    @Test
    @SuppressWarnings("unchecked")
    void closingTheFileInASecondClassLoaderLeavesTheFirstItsLocks() throws Exception {
        Path file = folder.resolve("loaders.mirror");
        URL classes = MirrorMap.class.getProtectionDomain().getCodeSource().getLocation();
        try (MirrorMap<String, Long> map = open(file);
                URLClassLoader loader = new URLClassLoader(new URL[] {classes}, ClassLoader.getPlatformClassLoader())) {
            Object builder = loader.loadClass(MirrorMap.class.getName())
                    .getMethod("builder", Class.class, Class.class)
                    .invoke(null, String.class, Long.class);
            Object other = builder.getClass().getMethod("open", Path.class).invoke(builder, file);
            assertThat(other).isNotInstanceOf(MirrorMap.class);
            ((Map<String, Long>) other).put("from", 2L);
            ((AutoCloseable) other).close();

            assertThat(map.put("from", 1L)).isEqualTo(2);
            Path locks = Path.of("/proc/locks");
            if (Files.exists(locks)) {
                Object inode = Files.getAttribute(folder.resolve("loaders.mirror.lock"), "unix:ino");
                assertThat(Files.readAllLines(locks)).anyMatch(line -> line.contains(":" + inode + " "));
            }
            assertThat(Children.finish(Children.start(TryingToCompact.class, file)))
                    .isEqualTo("refused");
        }
    }

    @Test
    void eachHandleOfAFileClosesByItself() {
        Path file = folder.resolve("twice.mirror");
        MirrorMap<String, Long> first = open(file);
        try (MirrorMap<String, Long> second = open(file);
                MirrorMap<String, Long> reader =
                        MirrorMap.builder(String.class, Long.class).readOnly().open(file)) {
            first.put("a", 1L);
            first.close();
            first.close();
            second.put("b", 2L);
            assertThat(List.of(second, reader)).allMatch(Map.of("a", 1L, "b", 2L)::equals);
        }
    }
}

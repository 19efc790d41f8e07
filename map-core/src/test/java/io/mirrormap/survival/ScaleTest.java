package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.Verification;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A map without hints, in a JVM with a heap of 64 MiB. It needs 6 GiB in the temporary folder. */
@Tag("soak")
@EnabledOnOs(value = OS.LINUX, disabledReason = "reads the resident size from /proc")
class ScaleTest {
    private static final long ENTRIES = 50_000_000;
    private static final int VALUE_BYTES = 56;
    private static final List<String> SMALL_HEAP = List.of("-Xmx64m", "-XX:+UseSerialGC");

    @Test
    void fiftyMillionEntriesFitASmallHeapScaleInSpaceAndReopenWithoutAScan(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("large.mirror");
        long hundredth = run(file, "fill", ENTRIES / 100);
        long tenth = run(file, "fill", ENTRIES / 10);
        long whole = run(file, "fill", ENTRIES);
        assertThat(whole).isGreaterThan(4L << 30).isLessThan(11 * tenth);
        assertThat(tenth).isLessThan(11 * hundredth);
        assertThat(run(file, "reopen", ENTRIES))
                .as("KiB of the file that opening touched")
                .isLessThan(64 << 10);
        assertThat(run(file, "check", ENTRIES)).isEqualTo(ENTRIES);
    }

    private static long run(Path file, String step, long entries) throws IOException, InterruptedException {
        try (Jvm child = new Jvm(List.of(), SMALL_HEAP, InASmallHeap.class, file, step, entries)) {
            long result = Long.parseLong(child.answerWithin(3600));
            System.out.println(child.output());
            return result;
        }
    }

    static final class InASmallHeap {
        private InASmallHeap() {}

        public static void main(String[] arguments) throws IOException {
            Path file = Path.of(arguments[0]);
            long entries = Long.parseLong(arguments[2]);
            Jvm.say(
                    switch (arguments[1]) {
                        case "fill" -> fill(file, entries);
                        case "reopen" -> reopen(file, entries);
                        default -> check(file, entries);
                    });
        }

        private static MirrorMap<Long, byte[]> open(Path file) {
            return MirrorMap.builder(Long.class, byte[].class).open(file);
        }

        private static long fill(Path file, long entries) {
            try (MirrorMap<Long, byte[]> map = open(file)) {
                for (long key = map.longSize(); key < entries; key++) {
                    map.set(key, Payloads.of(key, 1, VALUE_BYTES));
                }
                long bytes = map.statistics().fileBytes();
                System.out.println(entries + " entries take " + bytes + " bytes");
                return bytes;
            }
        }

        private static long reopen(Path file, long entries) throws IOException {
            MirrorMap.builder(Long.class, byte[].class).create().close(); // loads the classes
            long residentBefore = mappedKib();
            long start = System.nanoTime();
            try (MirrorMap<Long, byte[]> map = open(file)) {
                byte[] value = map.get(entries - 1);
                long micros = (System.nanoTime() - start) / 1000;
                long touched = mappedKib() - residentBefore;
                System.out.println("opening and one get took " + micros + " microseconds and " + touched + " KiB");
                assertThat(Payloads.isWhole(entries - 1, value)).isTrue();
                assertThat(map.longSize()).isEqualTo(entries);
                return touched;
            }
        }

        private static long check(Path file, long entries) {
            long right = 0;
            try (MirrorMap<Long, byte[]> map = open(file)) {
                for (long key = 0; key < entries; key++) {
                    right += Payloads.isWhole(key, map.get(key)) ? 1 : 0;
                }
            }
            assertThat(MirrorMap.verify(file))
                    .matches(Verification::isSound)
                    .returns((long) entries, Verification::entries);
            return right;
        }

        private static long mappedKib() throws IOException {
            return Files.readAllLines(Path.of("/proc/self/status")).stream()
                    .filter(line -> line.startsWith("RssFile:") || line.startsWith("RssShmem:"))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
        }
    }
}

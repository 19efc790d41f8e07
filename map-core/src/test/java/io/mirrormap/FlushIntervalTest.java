package io.mirrormap;

import static org.assertj.core.api.Assumptions.assumeThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Asks the kernel which of a map's pages have yet to reach the disk. */
@EnabledOnOs(OS.LINUX)
class FlushIntervalTest {
    /** Well below the 30 s after which Linux writes a page back by itself. */
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    private static final int VALUE_KIB = 256;

    @TempDir
    Path folder;

    @Test
    void writesReachTheDiskAgainAndAgainWithoutACallToForce() throws IOException {
        Path file = folder.toRealPath().resolve("flushed.mirror");
        var builder = MirrorMap.builder(Integer.class, byte[].class);
        try (MirrorMap<Integer, byte[]> map = builder.open(file)) {
            map.set(0, new byte[VALUE_KIB * 1024]);
            assumeThat(dirtyKiB(file)).as("the kernel counts dirty pages").isGreaterThanOrEqualTo(VALUE_KIB);
            map.force();
            assumeThat(dirtyKiB(file)).as("the folder is on a disk").isLessThan(VALUE_KIB);
        }

        try (MirrorMap<Integer, byte[]> map =
                builder.flushInterval(Duration.ofMillis(10)).open(file)) {
            for (int key = 1; key <= 3; key++) {
                map.set(key, new byte[VALUE_KIB * 1024]);
                await().pollInterval(Duration.ofMillis(10)).atMost(PATIENCE).until(() -> dirtyKiB(file) == 0);
            }
        }
    }

    private static long dirtyKiB(Path file) throws IOException {
        long dirty = 0;
        boolean ofTheFile = false;
        for (String line : Files.readAllLines(Path.of("/proc/self/smaps"), StandardCharsets.ISO_8859_1)) {
            if (Character.isLowerCase(line.charAt(0)) || Character.isDigit(line.charAt(0))) {
                ofTheFile = line.endsWith(file.toString());
            } else if (ofTheFile && line.contains("_Dirty:")) {
                dirty += Long.parseLong(line.replaceAll("\\D", ""));
            }
        }
        return dirty;
    }
}

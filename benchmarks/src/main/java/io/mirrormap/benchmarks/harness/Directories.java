package io.mirrormap.benchmarks.harness;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Scratch directories. */
public final class Directories {
    private Directories() {}

    public static void delete(Path directory) throws IOException {
        try (Stream<Path> paths = Files.walk(directory)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        }
    }

    /** The blocks that the files really take, holes left out, which Java has no call for. */
    public static long diskBytes(Path directory) throws IOException {
        Process du = new ProcessBuilder("du", "-sk", directory.toString()).start();
        try (InputStream output = du.getInputStream()) {
            return 1024 * Long.parseLong(new String(output.readAllBytes(), StandardCharsets.UTF_8).split("\\s")[0]);
        }
    }
}

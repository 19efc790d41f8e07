package io.mirrormap.cli.surface;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the product to the listings of what users' programs, files and scripts may rely on, one fact to a line. */
class SurfaceTest {
    private static final Path LISTINGS = Path.of("src/test/resources/surface");

    @TempDir
    Path folder;

    @Test
    void programsStillCompileAndLink() throws Exception {
        assertKept("api.txt", JavaApi.facts());
    }

    @Test
    void clusterFilesKeepTheirKeysAndDefaults() throws IOException {
        assertKept("config.txt", ConfigKeys.facts(folder));
    }

    @Test
    void scriptsKeepTheirCommandsAndFlags() throws IOException {
        assertKept("commands.txt", Commands.facts());
    }

    @Test
    void monitorsKeepTheirRoutesMetricsAndFields() throws Exception {
        assertKept("monitoring.txt", Monitoring.facts());
    }

    private static void assertKept(String name, Collection<String> facts) throws IOException {
        Path file = LISTINGS.resolve(name);
        Set<String> listed = new TreeSet<>(Files.readAllLines(file));
        if (Boolean.getBoolean("surface.add")) {
            listed.addAll(facts);
            Files.write(file, listed);
        }

        assertThat(without(listed, facts))
                .as("gone or changed, though users may rely on it; restore it, see docs/building.md#compatibility")
                .isEmpty();
        assertThat(without(facts, listed))
                .as("new, and not yet in %s; to promise it for good, run this test with -Dsurface.add=true", file)
                .isEmpty();
    }

    private static Set<String> without(Collection<String> all, Collection<String> some) {
        Set<String> rest = new TreeSet<>(all);
        some.forEach(rest::remove);
        return rest;
    }
}

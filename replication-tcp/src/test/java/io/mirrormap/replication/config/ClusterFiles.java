package io.mirrormap.replication.config;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;

/** One cluster in both dialects, and ways to load edited copies of it. */
abstract class ClusterFiles {
    static final String PLAIN = """
            cluster:
              oslo:
                hostId: 1
                connectUri: localhost:7001
              zürich:
                hostId: 2
                connectUri: zurichAddress
            maps:
              prices:
                entries: 10000
                keyClass: String
                valueClass: Long
                mapFileDataDirectory: my data/$hostId/
                mapLogDirectory: audit/$hostId
                enableReplicationLogging: true
            """;

    static final String TAGGED = """
            !MapReplicationCfg {
              maps: {
                prices: { entries: 10000, keyClass: !type String, valueClass: !type java.lang.Long,
                  mapFileDataDirectory: my data/$hostId/,
                  mapLogDirectory: audit/$hostId/, enableReplicationLogging: true, },
              },
              cluster: {
                zürich: { hostId: 2, connectUri: zurichAddress, },
                oslo: { hostId: 1, connectUri: localhost:7001, },
              }
            }
            """;

    @TempDir
    Path folder;

    ClusterConfig load(String text) {
        return load(text, Map.of());
    }

    ClusterConfig load(String text, Map<String, String> environment) {
        return load(text.getBytes(StandardCharsets.UTF_8), environment);
    }

    ClusterConfig load(byte[] bytes, Map<String, String> environment) {
        try {
            return ClusterConfig.load(Files.write(folder.resolve("cluster.yaml"), bytes), environment);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    List<String> problems(String text) {
        return problems(text, Map.of());
    }

    List<String> problems(String text, Map<String, String> environment) {
        return catchThrowableOfType(ConfigException.class, () -> load(text, environment)).problems().stream()
                .map(problem -> problem.replace(folder + "/", ""))
                .toList();
    }

    /** The plain file with one more line in its map. That is line 16. */
    static String withMapLine(String line) {
        return PLAIN + "    " + line + "\n";
    }
}

package io.mirrormap.replication.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReferenceTest extends ClusterFiles {
    private static final Path PAGE = Path.of("../docs/configuration.md");

    @Test
    void theReferenceNamesEveryKey() throws Exception {
        List<String> keys = Stream.of(HostConfig.ALL, MapKeys.ALL, ReplicationConfig.ALL, TlsConfig.ALL)
                .flatMap(List::stream)
                .map(key -> "`" + key.name() + "`")
                .toList();

        assertThat(Files.readString(PAGE)).contains(keys);
    }

    @Test
    void itsExamplesLoad() throws Exception {
        StringBuilder examples = new StringBuilder();
        Pattern.compile("(?s)```yaml\n(.*?)```")
                .matcher(Files.readString(PAGE))
                .results()
                .forEach(block -> examples.append(block.group(1)));

        assertThat(load(examples.toString(), Map.of("KEY_STORE_PASSWORD", "x")).tls())
                .isPresent();
    }
}

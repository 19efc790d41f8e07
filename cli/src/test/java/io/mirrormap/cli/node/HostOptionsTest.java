package io.mirrormap.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostOptionsTest {
    private static final ClusterConfig CLUSTER = ClusterConfig.builder()
            .host("007", 1, "127.0.0.1:7001")
            .host("Zürich", 7, "127.0.0.1:7002")
            .host("42", 3, "127.0.0.1:7003")
            .map(MapConfig.builder("fx").build())
            .build();

    @ParameterizedTest
    @CsvSource({"007, 1", "7, 7", "07, 7", "42, 3", "Zürich, 7", "Zu\u0308rich, 7"})
    void hostIsFoundByItsIdOrByItsNameAsTyped(String typed, int hostId) {
        HostOptions options = new HostOptions();
        options.host = typed;

        assertThat(options.hostId(CLUSTER)).isEqualTo(hostId);
    }
}

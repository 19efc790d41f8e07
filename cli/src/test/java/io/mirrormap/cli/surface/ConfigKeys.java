package io.mirrormap.cli.surface;

import io.mirrormap.replication.config.ClusterConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Each key of a cluster file with its effective value: its default, unless {@link #FILE} gives one. */
final class ConfigKeys {
    /** Sets what is required or has no default. */
    private static final String FILE = """
            cluster:
              plain: {hostId: 1, connectUri: "127.0.0.1:7001"}
              voter:
                hostId: 2
                connectUri: 127.0.0.1:7002
                bindUri: 127.0.0.1:7003
                consensusUri: 127.0.0.1:7004
                consensusBindUri: 127.0.0.1:7005
                certificateName: second
            maps:
              mirrored: {}
              partitioned: {replicationFactor: 2}
              typed: {keyClass: String, valueClass: Double, mapLogDirectory: logs/$hostId, acknowledgement: quorum, quorumSize: 2}
            tls: {keyStore: $hostId.p12, keyStorePassword: a, trustStore: ca.pem, trustStorePassword: b}
            """;

    private ConfigKeys() {}

    static List<String> facts(Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("cluster.yaml"), FILE);
        List<String> facts = new ArrayList<>();
        List<String> sections = new ArrayList<>();
        for (String line : ClusterConfig.load(file, Map.of()).toYaml().lines().toList()) {
            String text = line.strip();
            sections.subList(line.indexOf(text) / 2, sections.size()).clear();
            if (text.endsWith(":")) {
                sections.add(text.replace(':', '.'));
            } else {
                facts.add(String.join("", sections) + text);
            }
        }
        return facts;
    }
}

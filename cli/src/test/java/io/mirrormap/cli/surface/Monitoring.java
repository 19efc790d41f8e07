package io.mirrormap.cli.surface;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.cli.Cli;
import io.mirrormap.cli.demo.Patience;
import io.mirrormap.cli.demo.Stage;
import io.mirrormap.cli.http.StatusServer;
import io.mirrormap.cli.json.Json;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.replication.ClusterNode;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** What a running node shows: its routes, metrics, JMX attributes and the fields of its JSON, and those of stat. */
final class Monitoring {
    private static final String FILE = """
            name: surface
            cluster:
              london: {hostId: 1, connectUri: "%s", consensusUri: "%s"}
              paris: {hostId: 2, connectUri: "%s", spare: true}
            maps:
              fx: {mapFileDataDirectory: '%4$s'}
              orders: {mapFileDataDirectory: '%4$s', replicationFactor: 1}
            """;

    private final List<String> facts = new ArrayList<>();

    private Monitoring() {}

    static List<String> facts() throws IOException, JMException {
        Monitoring seen = new Monitoring();
        try (Stage stage = new Stage()) {
            Path config = Files.writeString(
                    stage.folder().resolve("cluster.yaml"),
                    FILE.formatted(stage.freeAddress(), stage.freeAddress(), stage.freeAddress(), stage.folder()));
            try (ClusterNode node = ClusterNode.start(config, 1);
                    StatusServer server = StatusServer.bind("127.0.0.1:0")) {
                server.serve(node);
                assertThat(PartitionedCluster.of(node).awaitSettled(Patience.LIMIT))
                        .isTrue();
                seen.get(server, "/");
                seen.metrics(seen.get(server, "/metrics"));
                seen.fields("/health: ", Json.parse(seen.get(server, "/health")));
                seen.fields("/status.json: ", Json.parse(seen.get(server, "/status.json")));
                seen.fields(
                        "stat --json: ",
                        Json.parse(Cli.run("stat", stage.folder().resolve("fx.mirror"), "--json")
                                .succeeded()));
                seen.beans();
            }
        }
        return seen.facts;
    }

    private String get(StatusServer server, String route) throws IOException {
        URLConnection answer = URI.create(server.url()).resolve(route).toURL().openConnection();
        try (InputStream body = answer.getInputStream()) {
            facts.add(route + ": is " + answer.getContentType());
            return new String(body.readAllBytes(), UTF_8);
        }
    }

    private void metrics(String scrape) {
        scrape.lines()
                .filter(line -> line.startsWith("mirrormap_") || line.startsWith("# TYPE mirrormap_"))
                .map(line -> line.replaceAll("^# TYPE |=\"[^\"]*\"|(?<=}) .*", ""))
                .forEach(line -> facts.add("/metrics: " + line));
    }

    private void fields(String path, Object json) {
        if (json instanceof Map<?, ?> object) {
            object.forEach((name, value) -> {
                facts.add(path + "." + name);
                fields(path + "." + name, value);
            });
        } else if (json instanceof List<?> array) {
            array.forEach(element -> fields(path + "[]", element));
        }
    }

    private void beans() throws JMException {
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        for (ObjectName bean : server.queryNames(new ObjectName("io.mirrormap:cluster=\"surface\",*"), null)) {
            String name = "JMX " + bean.getKeyProperty("type")
                    + new TreeSet<>(bean.getKeyPropertyList().keySet());
            for (MBeanAttributeInfo attribute : server.getMBeanInfo(bean).getAttributes()) {
                facts.add(name + ": " + attribute.getName() + " -> " + attribute.getType());
            }
        }
    }
}

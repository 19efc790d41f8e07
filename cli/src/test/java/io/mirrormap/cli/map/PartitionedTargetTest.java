package io.mirrormap.cli.map;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.cli.Cli;
import io.mirrormap.cli.demo.Patience;
import io.mirrormap.cli.demo.Stage;
import io.mirrormap.cli.http.StatusServer;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.replication.ClusterNode;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PartitionedTargetTest {
    private Path config;

    @Test
    void partitionedMapIsReachedThroughTheClusterAndShownByTheNode() throws IOException {
        try (Stage stage = new Stage()) {
            config = Files.writeString(stage.folder().resolve("cluster.yaml"), """
                    cluster:
                      london: {hostId: 1, connectUri: "%s", consensusUri: "%s"}
                    maps:
                      orders: {mapFileDataDirectory: '%3$s', replicationFactor: 1}
                      fx: {mapFileDataDirectory: '%3$s'}
                    """.formatted(
                            stage.freeAddress(), stage.freeAddress(), stage.folder()));
            try (ClusterNode node = ClusterNode.start(config, 1);
                    StatusServer server = StatusServer.bind("0")) {
                server.serve(node);
                assertThat(PartitionedCluster.of(node).awaitSettled(Patience.LIMIT))
                        .isTrue();

                assertThat(run("orders", "get", "a").exit()).isOne();
                run("orders", "put", "a", "42", "--value-type", "Long").succeeded();

                assertThat(node.map("orders", String.class, Long.class).get("a"))
                        .isEqualTo(42);
                assertThat(run("orders", "get", "a").succeeded()).isEqualTo("42\n");
                assertThat(run("orders", "remove", "a").exit()).isZero();
                assertThat(run("orders", "remove", "a").exit()).isOne();
                assertThat(run("fx", "get", "a").failed()).contains("is mirrored", "fx.mirror");
                Path part = stage.folder().resolve("orders.mirror");
                assertThat(Cli.runWithInput("key,value\nb,1\n".getBytes(UTF_8), "load", part)
                                .failed())
                        .contains("only its node may write");
                assertThat(Cli.run("put", part, "b", 1).failed()).contains("part of a partitioned map");
                assertThat(URI.create(server.url() + "metrics").toURL().openStream())
                        .asString(UTF_8)
                        .containsPattern("mirrormap_partition_primary_slots\\{.*owner=\"london\"} [1-9]");
                assertThat(URI.create(server.url() + "status.json").toURL().openStream())
                        .asString(UTF_8)
                        .contains("\"partitions\":{\"revision\":", "\"migrations\":[]");
            }
        }
    }

    private Cli run(String map, String... command) {
        return Cli.run(Stream.concat(Stream.of(command), Stream.of("--config", config, "--map", map))
                .toArray());
    }
}

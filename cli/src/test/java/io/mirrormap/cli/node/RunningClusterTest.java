package io.mirrormap.cli.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.cli.Cli;
import io.mirrormap.cli.demo.ChildProcess;
import io.mirrormap.cli.demo.Patience;
import io.mirrormap.cli.demo.Stage;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The operator's commands against nodes that are real processes. */
class RunningClusterTest {
    private static final String MAP = "<img src=x> \"it's\"";

    private final HttpClient client = HttpClient.newHttpClient();
    private Stage stage;
    private Path config;
    private String http;
    private String londonAddress;

    @BeforeEach
    void writeClusterFile() throws IOException {
        stage = new Stage();
        http = stage.freeAddress();
        londonAddress = stage.freeAddress();
        config = Files.writeString(stage.folder().resolve("cluster.yaml"), """
                cluster:
                  london: {hostId: 1, connectUri: "%s"}
                  paris: {hostId: 2, connectUri: "%s"}
                maps:
                  '%s': {mapFileDataDirectory: '%s/$hostId'}
                """.formatted(
                        londonAddress, stage.freeAddress(), MAP.replace("'", "''"), stage.folder()));
    }

    @AfterEach
    void clear() {
        stage.close();
    }

    @Test
    void operatorSeesAPeerComeAndGo() throws Exception {
        ChildProcess london = stage.startNode(config, 1, "--http", http);
        ChildProcess paris = stage.startNode(config, 2);
        london.awaitOutput(Stage.NODE_READY);
        paris.awaitOutput(Stage.NODE_READY);

        Cli.run("put", file(1), "a", "1").succeeded();
        eventually(() -> assertThat(Cli.run("get", file(2), "a").out()).isEqualTo("1\n"));
        eventually(() -> assertThat(stat()).containsPattern("2 +live +0 ").contains("" + london.pid()));
        eventually(() -> assertThat(request("GET", "/metrics").body())
                .containsPattern("mirrormap_peer_up\\{.*peer=\"paris\"} 1")
                .containsPattern("mirrormap_peer_sent_total\\{.*} [1-9]")
                .contains("map=\"<img src=x> \\\"it's\\\"\"} 1"));
        assertThat(repair("verify").succeeded()).contains("1 peer: no difference");
        assertThat(repair("full").succeeded()).contains("sent 1 entry");
        endpointsAreReadOnlyAndSelfContained();

        assertThat(paris.stop()).isZero();
        assertThat(paris.output()).contains("paris (host 2) has stopped").doesNotContain("WARN", "Exception");
        Cli.run("put", file(1), "b", "2").succeeded();
        eventually(() -> assertThat(stat()).containsPattern("2 +(down|connecting) +1 "));
        eventually(() -> assertThat(request("GET", "/metrics").body())
                .containsPattern("mirrormap_peer_up\\{.*} 0")
                .containsPattern("mirrormap_peer_lag\\{.*} 1"));
        assertThat(request("GET", "/health").statusCode()).isEqualTo(200);
        Cli partial = repair("incremental");
        assertThat(partial.exit()).isOne();
        assertThat(partial.out()).contains("not reached: paris");

        london.kill();
        assertThat(stat()).contains("no node is running").containsPattern("2 +down +1 ");
        assertThat(repair("verify").failed()).contains(londonAddress);
    }

    private void endpointsAreReadOnlyAndSelfContained() throws Exception {
        assertThat(request("GET", "/status.json").body()).contains("\"name\":\"<img src=x> \\\"it's\\\"\"");
        assertThat(request("GET", "/").headers().firstValue("Content-Security-Policy"))
                .hasValueSatisfying(policy -> assertThat(policy).startsWith("default-src 'self'"));
        assertThat(request("GET", "/status.js").body()).contains("textContent").doesNotContain("innerHTML");
        assertThat(request("HEAD", "/health").statusCode()).isEqualTo(200);
        assertThat(request("POST", "/health").statusCode()).isEqualTo(405);
        assertThat(request("GET", "/absent").statusCode()).isEqualTo(404);
    }

    @Test
    void mistakesAreFoundBeforeAnyFileIsMade() {
        assertThat(Cli.run("node", "--config", config, "--host", "rome").failed())
                .contains("london (host 1)");
        assertThat(Cli.run("node", "--config", config, "--host", 1, "--http", "http://x")
                        .failed())
                .contains("is not an address");
        assertThat(file(1)).doesNotExist();
    }

    @Test
    void configCheckPrintsAFileThatChecksTheSame() throws IOException {
        String effective = Cli.run("config", "check", config).succeeded();

        assertThat(Cli.run("config", "check", Files.writeString(config, effective))
                        .succeeded())
                .isEqualTo(effective)
                .contains(londonAddress);
    }

    @Test
    void configCheckPrintsEveryErrorOnItsOwnLine() throws IOException {
        Files.writeString(config, Files.readString(config).replace("hostId:", "hostIdd:"));

        Cli run = Cli.run("config", "check", config);

        assertThat(run.exit()).isEqualTo(2);
        assertThat(run.err().lines()).anyMatch(line -> line.contains(":2: ") && !line.contains(":3: "));
        assertThat(run.err().lines()).anyMatch(line -> line.contains(":3: "));
    }

    private Path file(int hostId) {
        return stage.folder().resolve(hostId + "/" + MAP + ".mirror");
    }

    private String stat() {
        return Cli.run("stat", file(1)).succeeded();
    }

    private Cli repair(String mode) {
        return Cli.run("repair", "--config", config, "--host", "london", "--mode", mode);
    }

    private HttpResponse<String> request(String method, String path) throws Exception {
        return client.send(
                HttpRequest.newBuilder(URI.create("http://" + http + path))
                        .method(method, BodyPublishers.noBody())
                        .build(),
                BodyHandlers.ofString());
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(Patience.LIMIT).untilAsserted(assertion);
    }
}

package io.mirrormap.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.replication.config.TlsConfig;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.ratis.util.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.SAME_THREAD)
class ConsensusTest {
    private static final String PASSWORD = "password";

    @TempDir
    Path folder;

    @Test
    void votersAndClientsUseTheClustersCertificates() throws Exception {
        KeyStore trusted = KeyStore.getInstance("PKCS12");
        trusted.load(null, null);
        for (int host = 1; host <= 3; host++) {
            trusted.setCertificateEntry("host" + host, newKeyStore(host).getCertificate("key"));
        }
        try (OutputStream out = Files.newOutputStream(folder.resolve("trust.p12"))) {
            trusted.store(out, PASSWORD.toCharArray());
        }
        TlsConfig tls = TlsConfig.builder(folder + "/$hostId.p12", folder + "/trust.p12")
                .keyStorePassword(PASSWORD)
                .trustStorePassword(PASSWORD)
                .build();
        try (LocalCluster cluster = LocalCluster.started(
                        LocalCluster.threeHosts(Configs.map("m", folder, 2).acknowledgementTimeout(Configs.PATIENCE))
                                .tls(tls));
                PartitionClient client = PartitionClient.connect(cluster.config, 2)) {
            client.map("m", String.class, Long.class).putAll(LocalCluster.sample(100));
            assertThat(new HashMap<>(cluster.map(1, "m"))).isEqualTo(LocalCluster.sample(100));
        }
    }

    @Test
    @Tag("soak")
    void aVoterThatMissedMoreThanTheLogKeepsCatchesUpFromASnapshot() throws IOException {
        Map<String, Long> data = LocalCluster.sample(100);
        try (LocalCluster cluster = LocalCluster.started(
                LocalCluster.threeHosts(Configs.map("m", folder, 2).acknowledgementTimeout(Configs.PATIENCE)))) {
            cluster.map(1, "m").putAll(data);
            cluster.stop(3);
            cluster.settle();
            for (int i = 0; i < 600; i++) {
                cluster.at(1).pauseMigration();
                cluster.at(1).resumeMigration();
                if (i == 300) {
                    // A restart closes the log's open segment, and only closed ones are purged.
                    cluster.stop(1, 2);
                    cluster.start(1, 2).settle();
                }
            }
            try (Stream<Path> files = Files.walk(folder.resolve("1"))) {
                assertThat(files.map(file -> file.getFileName().toString()))
                        .anyMatch(name -> name.startsWith("snapshot"))
                        .noneMatch(name -> name.startsWith("log_0-"));
            }
            cluster.start(3).settle();
            cluster.stop(1);
            cluster.settle();
            assertThat(cluster.at(3).status().revision()).isGreaterThan(1200);
            assertThat(new HashMap<>(cluster.map(3, "m"))).isEqualTo(data);

            // So does one that has lost its log, or the last two could not replace host 2.
            FileUtils.deleteFully(folder.resolve("1"));
            cluster.start(1).settle();
            await().atMost(Configs.PATIENCE).until(() -> hasSnapshot(folder.resolve("1")));
            cluster.stop(2);
            cluster.settle();
            assertThat(new HashMap<>(cluster.map(1, "m"))).isEqualTo(data);
        }
    }

    private static boolean hasSnapshot(Path host) throws IOException {
        try (Stream<Path> files = Files.walk(host)) {
            return files.anyMatch(file -> file.getFileName().toString().startsWith("snapshot."));
        } catch (UncheckedIOException renamedMeanwhile) {
            return false;
        }
    }

    /** The certificate names the host but not its address, which is all that the ordinary links ask of it. */
    private KeyStore newKeyStore(int host) throws Exception {
        Path file = folder.resolve(host + ".p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        List<String> command = List.of(
                keytool,
                "-J-XX:TieredStopAtLevel=1",
                "-genkeypair",
                "-keyalg",
                "EC",
                "-alias",
                "key",
                "-dname",
                "CN=host" + host,
                "-storepass",
                PASSWORD,
                "-keystore",
                file.toString());
        assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
        KeyStore store = KeyStore.getInstance("PKCS12");
        try (InputStream in = Files.newInputStream(file)) {
            store.load(in, PASSWORD.toCharArray());
        }
        return store;
    }
}

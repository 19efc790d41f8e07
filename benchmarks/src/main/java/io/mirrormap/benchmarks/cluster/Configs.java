package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Jvms;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.config.TlsConfig;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/** MirrorMap clusters on loopback, on default settings. */
public final class Configs {
    public static final String MAP = "bench";

    private static final String PASSWORD = "benchmark";

    private Configs() {}

    public static MapConfig.Builder map(Path directory) {
        return MapConfig.builder(MAP).mapFileDataDirectory(directory + "/$hostId");
    }

    public static ClusterConfig mirrored(int hosts, MapConfig.Builder map) {
        return of(
                IntStream.rangeClosed(1, hosts).mapToObj(id -> host(id).build()).toList(), map.build());
    }

    static ClusterConfig partitioned(int hosts, Path directory) {
        return of(
                IntStream.rangeClosed(1, hosts)
                        .mapToObj(
                                id -> host(id).consensusUri(Loopback.freeUri()).build())
                        .toList(),
                map(directory).replicationFactor(2).build());
    }

    static ClusterConfig of(List<HostConfig> hosts, MapConfig map) {
        ClusterConfig.Builder cluster = ClusterConfig.builder().map(map);
        hosts.forEach(cluster::host);
        return cluster.build();
    }

    /** Two hosts that share one self-signed certificate, which names them both. */
    static ClusterConfig withTls(Path directory) throws IOException, InterruptedException {
        String store = directory.resolve("hosts.p12").toString();
        Process keytool = new ProcessBuilder(
                        Jvms.tool("keytool"),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=benchmark",
                        "-ext",
                        "SAN=dns:host1,dns:host2",
                        "-keystore",
                        store,
                        "-storepass",
                        PASSWORD)
                .inheritIO()
                .start();
        if (keytool.waitFor() != 0) {
            throw new IOException("keytool could not write " + store);
        }
        TlsConfig tls = TlsConfig.builder(store, store)
                .keyStorePassword(PASSWORD)
                .trustStorePassword(PASSWORD)
                .build();
        return mirrored(2, map(directory)).toBuilder().tls(tls).build();
    }

    private static HostConfig.Builder host(int id) {
        return HostConfig.builder("host" + id, id, Loopback.freeUri());
    }
}

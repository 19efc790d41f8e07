package io.mirrormap.partition;

import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.MapConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** The parts of test clusters on loopback. */
public final class Configs {
    /** Generous, as the machine may be busy. */
    public static final Duration PATIENCE = Duration.ofSeconds(90);

    private static final Set<Integer> GIVEN_OUT = ConcurrentHashMap.newKeySet();

    private Configs() {}

    /** Below the ports of outgoing connections, so that a host finds its port free when it restarts. */
    public static String freeAddress() {
        while (true) {
            int port = ThreadLocalRandom.current().nextInt(10_000, 20_000);
            try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                if (GIVEN_OUT.add(probe.getLocalPort())) {
                    return "127.0.0.1:" + port;
                }
            } catch (IOException taken) {
                // Try another.
            }
        }
    }

    public static HostConfig.Builder host(int id) {
        return HostConfig.builder("host" + id, id, freeAddress());
    }

    public static HostConfig voter(int id) {
        return host(id).consensusUri(freeAddress()).build();
    }

    public static MapConfig.Builder map(String name, Path folder, int replicationFactor) {
        return MapConfig.builder(name).mapFileDataDirectory(folder + "/$hostId").replicationFactor(replicationFactor);
    }
}

package io.mirrormap.benchmarks.cluster;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** Ports on the loopback address, the only one that a benchmark listens on or connects to. */
final class Loopback {
    static final String ADDRESS = "127.0.0.1";

    /** Below the range that the system hands to outgoing connections, so that a port stays free until it is used. */
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(12_000 + new Random().nextInt(8_000));

    private static final int ATTEMPTS = 1000;

    private Loopback() {}

    static int freePort() {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            int port = NEXT_PORT.getAndIncrement();
            try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getByName(ADDRESS))) {
                return probe.getLocalPort();
            } catch (IOException taken) {
                // Try the next one.
            }
        }
        throw new IllegalStateException("no free port on " + ADDRESS + " below " + NEXT_PORT);
    }

    static String freeUri() {
        return ADDRESS + ":" + freePort();
    }
}

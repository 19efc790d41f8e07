package io.mirrormap.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.replication.config.ClusterConfig;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StrangersTest extends LocalCluster {
    @BeforeEach
    void twoHosts() {
        configure(2);
    }

    /** Connects, says this, and returns once the node has hung up. */
    static void beThrownOut(int port, byte[] bytes) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout((int) PATIENCE.toMillis());
            try {
                socket.getOutputStream().write(bytes);
                socket.getInputStream().readAllBytes();
            } catch (SocketException e) {
                // A reset is a way to hang up too.
            }
        }
    }

    @Test
    void junkCostsItsOwnConnectionAndFewLogLines() throws Exception {
        ClusterNode node = start(1);
        ClusterNode friend = start(2);
        connect(node, friend);
        Random random = new Random(1);
        byte[] absurdLength = new byte[64];
        Arrays.fill(absurdLength, (byte) 0x7f);

        beThrownOut(port(1), absurdLength);
        beThrownOut(port(1), "GET / HTTP/1.1\r\n\r\n".getBytes());
        for (int i = 0; i < 200; i++) {
            byte[] junk = new byte[8192];
            random.nextBytes(junk);
            beThrownOut(port(1), junk);
        }

        fx(node).put("k", "v");
        replicate(node);
        assertThat(fx(friend)).containsEntry("k", "v");
        assertThat(log.with("WARNING")).hasSizeBetween(1, 10);
        assertThat(node.status().problems()).isEmpty();
    }

    @Test
    void silentConnectionsAreDroppedAndKeepNoPeerOut() throws Exception {
        changeReplication(link -> link.heartbeatInterval(Duration.ofMillis(100)).peerTimeout(Duration.ofSeconds(1)));
        ClusterNode node = start(withHost(2, host -> host.connectUri(freeAddress())), 1);
        for (int i = 0; i < 600; i++) {
            own(new Socket(InetAddress.getLoopbackAddress(), port(1)));
        }

        connect(node, start(2));
        beThrownOut(port(1), new byte[0]);

        assertThat(node.status().problems()).isEmpty();
    }

    @Test
    void anotherClusterIsRefusedOnBothSides() {
        ClusterNode node = start(1);
        fx(start(config.toBuilder().name("other").build(), 2)).put("k", "v");

        log.await("refused a link with", "other");
        log.await("was refused by", "other");
        assertThat(node.awaitConnected(Duration.ofMillis(500))).isFalse();
        assertThat(fx(node)).isEmpty();
        assertThat(log.with("WARNING")).hasSizeLessThan(10);
    }

    @Test
    void anotherProtocolVersionIsRefusedWithTheReasonOnBothSides() throws Exception {
        try (ServerSocket relay = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            relay.setSoTimeout((int) PATIENCE.toMillis());
            ClusterNode one = start(withHost(2, host -> host.connectUri("127.0.0.1:" + relay.getLocalPort())), 1);
            ClusterNode two = start(withHost(1, host -> host.connectUri(freeAddress())), 2);
            try (Socket from = relay.accept();
                    Socket to = new Socket(InetAddress.getLoopbackAddress(), port(2))) {
                to.setSoTimeout((int) PATIENCE.toMillis());
                to.getOutputStream().write(helloAsVersion(7, from.getInputStream()));
                to.getInputStream().transferTo(from.getOutputStream());

                log.await("host 2: refused a link with", "protocol version 7 met version 1");
                log.await("host 1: was refused by host 2", "protocol version 7 met version 1");
            }
            assertThat(one.awaitConnected(Duration.ZERO) || two.awaitConnected(Duration.ZERO))
                    .isFalse();
        }
    }

    /** Rewrites a greeting at the offsets that every version keeps. */
    private static byte[] helloAsVersion(int version, InputStream in) throws IOException {
        ByteBuffer hello = ByteBuffer.allocate(4096).order(ByteOrder.LITTLE_ENDIAN);
        int length = hello.put(in.readNBytes(4)).getInt(0) & 0xfffff;
        hello.put(in.readNBytes(length - 4)).putInt(19, version);
        CRC32C checksum = new CRC32C();
        checksum.update(hello.array(), 8, length - 8);
        return Arrays.copyOf(hello.putInt(4, (int) checksum.getValue()).array(), length);
    }

    @Test
    void anUnknownHostIsRefusedOnBothSides() {
        ClusterNode node = start(1);
        fx(start(config.toBuilder().host("h9", 9, freeAddress()).build(), 9)).put("k", "v");

        log.await("refused a link with host 9");
        log.await("was refused by host 1");
        assertThat(fx(node)).isEmpty();
    }

    @Test
    void aDuplicateHostIdIsRefusedOnBothSidesAndTheFirstKeepsItsLink() {
        changeReplication(link -> link.heartbeatInterval(Duration.ofMillis(200)));
        ClusterNode node = start(1);
        ClusterNode first = start(2);
        connect(node, first);
        changeMap(map -> map.mapFileDataDirectory(folder + "/twin"));
        ClusterConfig twin = withHost(2, host -> host.bindUri(freeAddress()));

        fx(start(twin, 2)).put("from", "twin");

        log.await("refused a link with", "duplicate host id 2");
        log.await("was refused by", "duplicate host id 2");
        fx(first).put("k", "v");
        replicate(first);
        assertThat(fx(node)).containsOnlyKeys("k");
    }

    @Test
    void otherCodecsAreRefusedAndShowInTheHealth() {
        changeMap(map -> map.keyClass("String").valueClass("String"));
        ClusterNode strings = start(1);
        changeMap(map -> map.valueClass("Long"));
        ClusterNode longs = start(2);
        longs.map(MAP, String.class, Long.class).put("k", 1L);

        eventually()
                .until(() -> !strings.status().isHealthy() && !longs.status().isHealthy());

        assertThat(strings.status().problems().get(0)).contains("int64");
        assertThat(strings.awaitConnected(Duration.ZERO)).isFalse();
        assertThat(fx(strings)).isEmpty();
    }
}

package io.mirrormap.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.MirrorMap;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.TlsConfig;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TlsTest extends LocalCluster {
    private ClusterConfig plain;

    @BeforeEach
    void twoHostsWithTls() {
        configure(2);
        plain = config;
        config = showing("$hostId.p12");
    }

    private ClusterConfig showing(String keyStore) {
        return config.toBuilder().tls(Certificates.showing(keyStore)).build();
    }

    @Test
    void entriesOfEverySizeCrossBothWaysAndNoneCanBeReadOnTheWire() throws Exception {
        FaultyProxy proxy = own(new FaultyProxy(port(2), 1));
        ClusterNode second = start(withHost(1, host -> host.connectUri(freeAddress())), 2);
        ClusterNode first = start(withHost(2, host -> host.connectUri(proxy.address())), 1);
        proxy.watchFor("secret");
        List<MirrorMap<String, String>> maps = List.of(fx(first), fx(second));
        Map<String, String> written = new HashMap<>();
        Random random = new Random(1);

        for (int i = 0; i < 400; i++) {
            String value = "secret".repeat(1 + random.nextInt(1 << random.nextInt(17)));
            written.put("k" + i, value);
            maps.get(i % 2).put("k" + i, value);
        }
        replicate(first, second);

        assertThat(maps).allMatch(written::equals);
        assertThat(proxy.hasSeen()).isFalse();
        assertThat(peer(first, 2).failures()).isZero();
        assertThat(ClusterNode.repair(config, 1, RepairMode.VERIFY, PATIENCE).peersCompared())
                .isEqualTo(1);
    }

    @Test
    void aTrustedCertificateDoesNotLetOneHostPoseAsAnother() {
        config = config.toBuilder().host("h3", 3, freeAddress()).build();
        ClusterNode node = start(1);
        config = showing("2.p12");
        config = withHost(2, host -> host.certificateName("unused"));

        fx(start(withHost(3, host -> host.certificateName("h2")), 3)).put("k", "v");

        log.await("refused a link with host 3", "needs a certificate for \"h3\"", "h2");
        assertThat(peer(node, 3).state()).isEqualTo(PeerStatus.State.DOWN);
        assertThat(fx(node)).isEmpty();
    }

    @Test
    void aCertificateFromAnotherAuthorityIsRefused() {
        ClusterNode node = start(1);

        fx(start(showing("forger.p12"), 2)).put("k", "v");

        log.await("host 1 refused a connection", "TLS handshake failed");
        log.await("host 1 cannot reach host 2", "TLS handshake failed");
        assertThat(fx(node)).isEmpty();
    }

    @Test
    void aHostWithoutTlsIsRefused() {
        ClusterNode node = start(1);

        fx(start(plain, 2)).put("k", "v");

        log.await("host 1 refused a connection", "both sides need a tls section");
        assertThat(fx(node)).isEmpty();
    }

    @Test
    void unfinishedHandshakesAreBoundedAndKeepNoPeerOut() throws Exception {
        changeReplication(link -> link.heartbeatInterval(Duration.ofMillis(500)).peerTimeout(Duration.ofSeconds(2)));
        ClusterNode node = start(withHost(2, host -> host.connectUri(freeAddress())), 1);
        for (int i = 0; i < 200; i++) {
            own(new Socket(InetAddress.getLoopbackAddress(), port(1)));
        }

        connect(node, start(2));
        StrangersTest.beThrownOut(port(1), new byte[] {0x16, 3, 3, 0x40, 0, 1});

        assertThat(log.with("too many connections were in their TLS handshake")).hasSizeBetween(1, 5);
    }

    @Test
    void aStoreThatCannotWorkStopsTheStartWithTheCure() {
        TlsConfig wrongPassword =
                config.tls().orElseThrow().toBuilder().keyStorePassword("x").build();

        assertThatThrownBy(() -> start(showing("2.p12"), 1)).hasMessageContaining("needs one for \"h1\"");
        assertThatThrownBy(() -> start(showing("absent.p12"), 1)).hasMessageContaining("absent.p12 does not exist");
        assertThatThrownBy(() -> start(showing("all.p12"), 1)).hasMessageContaining("holds 4 private keys");
        assertThatThrownBy(() -> start(config.toBuilder().tls(wrongPassword).build(), 1))
                .hasMessageContaining("check keyStorePassword");
    }
}

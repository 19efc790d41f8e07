package io.mirrormap.replication.protocol;

import static io.mirrormap.replication.protocol.SimClock.MILLISECOND;
import static io.mirrormap.replication.protocol.SimClock.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HandshakeTest extends Scenario {
    @Test
    void wrongClusterNameIsRefusedOnBothSides() {
        two.clusterName = "other\u001b[2J";
        assertRefused(one, two, "cluster \"other\\u001b[2J\"");
    }

    @Test
    void unknownHostIdIsRefusedOnBothSides() {
        one.start();
        cluster.members = new int[] {1, 9};
        assertRefused(one, cluster.host(9), "unknown host id 9");
    }

    @Test
    void wrongCertificateIsRefusedOnBothSides() {
        one.identityObjection = "the certificate is not that of host 2";
        assertRefused(one, two, "the certificate is not that of host 2");
    }

    @Test
    void otherCodecsAreRefusedOnBothSides() {
        two.valueShape = "int64";
        assertRefused(one, two, "other codecs");
        assertThat(one.map.problem()).contains("int64");
    }

    @Test
    void hostWithoutTheValueClassAdoptsAShapeThatArrivesLater() {
        cluster.memberHosts().forEach(host -> host.valueShape = "");
        cluster.startAll();
        one.store.adoptShapes("string", "bytes");
        one.put("a", "1");
        clock.run(MILLISECOND);

        assertThat(two.store.valueShape()).isEqualTo("bytes");
    }

    @Test
    void duplicateHostIdIsRefusedOnBothSidesAndTheFirstStaysConnected() {
        cluster.startAll();
        SimHost twin = new SimHost(cluster, 2, "twin");
        cluster.hosts.put(-2, twin);
        long failures = one.map.count(2, Counter.FAILURES);

        twin.start();
        clock.run(10 * SECOND);
        assertThat(one.refusals).anyMatch(reason -> reason.startsWith("duplicate host id 2"));
        assertThat(twin.refusals).anyMatch(reason -> reason.startsWith("duplicate host id 2"));
        assertThat(one.map.count(2, Counter.FAILURES)).isEqualTo(failures);
    }

    @Test
    void restartedHostIsNotTakenForADuplicateAndNeedNotWaitOutTheTimeOut() {
        cluster.startAll();
        two.kill(true);
        two.start();
        clock.run(5 * SECOND);

        assertThat(two.isLiveWith(1)).isTrue();
        assertThat(two.refusals).isEmpty();
    }

    @Test
    void otherProtocolVersionIsToldBothVersions() {
        one.start();
        ScriptedLink link = new ScriptedLink(one);
        link.frames.begin(FrameType.HELLO).putLong(Wire.MAGIC).putInt(99).end();
        link.deliver();

        assertThat(link.connection.isClosed()).isTrue();
        assertThat(link.heard()).contains("protocol version 99 met version 1");
    }

    @Test
    void junkAnAbsurdLengthAndSilenceEachCostOneLink() {
        cluster.startAll();
        ScriptedLink junk = new ScriptedLink(one);
        junk.deliver("GET / HTTP/1.1\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
        ScriptedLink greedy = new ScriptedLink(one);
        greedy.frames.putInt(Wire.lengthWord(Wire.MAX_HELLO_BYTES + 1));
        greedy.deliver();
        ScriptedLink silent = new ScriptedLink(one);

        assertThat(junk.connection.isClosed() && greedy.connection.isClosed()).isTrue();
        assertThat(silent.connection.isClosed()).isFalse();
        clock.run(12 * SECOND);
        assertThat(silent.connection.isClosed()).isTrue();
        assertThat(cluster.isLive()).isTrue();
    }

    @Test
    void oldestSilentLinkMakesRoomForNewOnes() {
        one.start();
        List<ScriptedLink> links =
                Stream.generate(() -> new ScriptedLink(one)).limit(600).toList();

        assertThat(links.stream().filter(link -> !link.connection.isClosed())).hasSize(512);
        assertThat(links.get(0).connection.isClosed()).isTrue();
    }

    @Test
    void acknowledgementOfAChangeThatWasNeverMadeMovesNoCursor() {
        one.start();
        ScriptedLink link = new ScriptedLink(one).openAs(2);
        link.frames.begin(FrameType.ACK).putLong(1).putByte(7).putLong(1000).end();
        link.deliver();

        assertThat(link.heard()).contains("never made");
        assertThat(one.store.peer(2).acknowledged(7)).isZero();
    }

    @Test
    void repeatedRefusalsAreLoggedOnce() {
        Logger logger = Logger.getLogger("io.mirrormap.replication");
        List<String> warnings = new ArrayList<>();
        logger.setLevel(java.util.logging.Level.WARNING);
        logger.setFilter(record -> !warnings.add(record.getMessage()));
        try {
            two.clusterName = "other";
            two.dials = any -> false;
            three.skewMicros = -60_000_000;
            cluster.memberHosts().forEach(SimHost::start);
            clock.run(50 * SECOND);
        } finally {
            logger.setFilter(null);
            logger.setLevel(null);
        }

        assertThat(one.refusals).hasSizeGreaterThan(50);
        assertThat(warnings)
                .filteredOn(line -> line.startsWith("host 1: was refused by host 2"))
                .hasSize(1);
        assertThat(warnings)
                .filteredOn(line -> line.matches("host 1: the clock of host 3 is \\d+ ms behind.*"))
                .hasSize(1);
    }

    private void assertRefused(SimHost first, SimHost second, String reason) {
        first.start();
        second.start();
        second.put("a", "12345678");
        clock.run(5 * SECOND);

        assertThat(first.refusals).anyMatch(heard -> heard.contains(reason));
        assertThat(second.refusals).anyMatch(heard -> heard.contains(reason));
        assertThat(first.get("a")).isNull();
    }
}

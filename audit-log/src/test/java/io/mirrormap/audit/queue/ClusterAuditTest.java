package io.mirrormap.audit.queue;

import static io.mirrormap.audit.queue.TestLog.tail;
import static io.mirrormap.audit.queue.TestLog.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.audit.AuditEvent;
import io.mirrormap.audit.AuditReader;
import io.mirrormap.audit.AuditReplay;
import io.mirrormap.audit.queue.TestLog.Document;
import io.mirrormap.codec.Codecs;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.PeerStatus;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.config.ReplicationConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two real nodes on loopback, with host 1's log read by Chronicle's own tailer and compared with host 2's file. */
class ClusterAuditTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @TempDir
    Path folder;

    private ClusterConfig config;
    private MapConfig fx;
    private Path log;

    @BeforeEach
    void describeTheCluster() throws IOException {
        fx = TestLog.config(folder.resolve("logs/$hostId"))
                .mapFileDataDirectory(folder.resolve("data/$hostId").toString())
                .build();
        log = fx.logDirectory(1).orElseThrow();
        try (ServerSocket one = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                ServerSocket two = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            config = ClusterConfig.builder()
                    .host("one", 1, "127.0.0.1:" + one.getLocalPort())
                    .host("two", 2, "127.0.0.1:" + two.getLocalPort())
                    .replication(ReplicationConfig.builder()
                            .heartbeatInterval(Duration.ofMillis(50))
                            .maxReconnectDelay(Duration.ofMillis(100))
                            .repairInterval(Duration.ofHours(1))
                            .build())
                    .map(fx)
                    .build();
        }
    }

    @Test
    void theLogHoldsExactlyWhatThePeerReceivedAlsoAcrossARoll() throws IOException {
        AtomicLong clockMs = new AtomicLong(TestLog.START.toEpochMilli());
        Journal sharedWithTheNode = journal(clockMs);
        try (ClusterNode one = ClusterNode.start(config, 1);
                ClusterNode two = ClusterNode.start(config, 2)) {
            MirrorMap<String, String> map = connect(one);
            Set<ByteBuffer> received = new HashSet<>();
            for (int round = 0; round < 3; round++) {
                for (int key = 0; key < 1000; key++) {
                    map.set("key" + key, "round" + round);
                }
                assertThat(one.awaitReplicated(PATIENCE)).isTrue();
                Entries.in(fx.file(2)).forEach(entry -> received.add(ByteBuffer.wrap(entry)));
                clockMs.addAndGet(Duration.ofMinutes(1).toMillis());
            }

            List<Document> logged = tail(log);
            assertThat(TestLog.files(log)).hasSize(3);
            assertThat(logged)
                    .allMatch(event -> event.target() == 2 && event.map().equals("fx"));
            assertThat(entries(logged)).hasSize(3000).isEqualTo(received);
            until(() -> peerOf(two).applied() + peerOf(two).ignored() == logged.size());
        } finally {
            sharedWithTheNode.release();
        }
    }

    @Test
    void aKilledHostLeavesNothingSentButUnlogged() throws IOException {
        Path yaml = Files.writeString(folder.resolve("cluster.yaml"), config.toYaml());
        try (ClusterNode two = ClusterNode.start(config, 2)) {
            for (int life = 0; life < Integer.getInteger("kills", 2); life++) {
                long before = peerOf(two).applied();
                try (ChildJvm one = ChildJvm.start(folder, List.of(), ChildJvm.chronicleFlags(), Writes.class, yaml)) {
                    until(() -> peerOf(two).applied() > before + 20_000
                            || !one.process().isAlive());
                    assertThat(one.process().isAlive())
                            .as(Files.readString(one.output()))
                            .isTrue();
                }
                until(() -> peerOf(two).state().compareTo(PeerStatus.State.CONNECTING) <= 0);

                List<Document> logged = tail(log);
                Set<ByteBuffer> loggedEntries = entries(logged);
                assertThat(Entries.in(fx.file(2)))
                        .isNotEmpty()
                        .allMatch(entry -> loggedEntries.contains(ByteBuffer.wrap(entry)), "in the log");
                assertThat((long) logged.size())
                        .isGreaterThanOrEqualTo(peerOf(two).applied());
            }
        }
    }

    @Test
    void aStalledLogStopsSendingButNeitherHeartbeatsNorReceiving() {
        Journal sharedWithTheNode = journal(new AtomicLong(TestLog.START.toEpochMilli()));
        try (ClusterNode one = ClusterNode.start(config, 1);
                ClusterNode two = ClusterNode.start(config, 2)) {
            MirrorMap<String, String> stalled = connect(one);
            MirrorMap<String, String> healthy = connect(two);
            synchronized (sharedWithTheNode) {
                stalled.set("held", "back");
                healthy.set("still", "arrives");
                assertThat(two.awaitReplicated(PATIENCE)).isTrue();
                Instant contact = peerOf(two).lastContact();
                until(() -> peerOf(two).lastContact().isAfter(contact.plusMillis(500)));

                assertThat(stalled).containsEntry("still", "arrives");
                assertThat(healthy).doesNotContainKey("held");
            }
            until(() -> healthy.containsKey("held"));
        } finally {
            sharedWithTheNode.release();
        }
    }

    @Test
    void aLogThatCannotBeWrittenTurnsHealthBadUntilItCan() throws IOException {
        Files.createDirectories(log.getParent());
        Files.createFile(log);
        try (ClusterNode one = ClusterNode.start(config, 1);
                ClusterNode two = ClusterNode.start(config, 2)) {
            MirrorMap<String, String> peer = two.map("fx", String.class, String.class);
            one.map("fx", String.class, String.class).set("local", "write");
            assertThat(one.awaitConnected(PATIENCE)).isTrue();

            assertThat(one.awaitReplicated(Duration.ofMillis(300))).isFalse();
            assertThat(peer).isEmpty();
            assertThat(one.status().problems()).singleElement().asString().contains("audit log", "paused");
            Files.delete(log);
            until(() -> one.status().isHealthy() && peer.containsKey("local"));
        }
    }

    @Test
    void theHostsLogsTogetherReplayIntoTheSameMap() {
        String large = "large".repeat(300_000);
        Map<String, String> expected = Map.of("before", "the peer", "large", large, "other", "host");
        try (ClusterNode one = ClusterNode.start(config, 1)) {
            MirrorMap<String, String> map = one.map("fx", String.class, String.class);
            map.putAll(Map.of("before", "the peer", "removed", "soon"));
            try (ClusterNode two = ClusterNode.start(config, 2)) {
                assertThat(one.awaitReplicated(PATIENCE)).isTrue();
                map.set("large", large);
                connect(two).set("other", "host");
                connect(two).remove("removed");
                assertThat(one.awaitReplicated(PATIENCE) && two.awaitReplicated(PATIENCE))
                        .isTrue();
            }
        }

        List<String> sent = new ArrayList<>();
        Path copy = folder.resolve("copy.mirror");
        try (AuditReader reader = AuditReader.open(folder.resolve("logs"))) {
            AuditReplay.into(
                    copy,
                    reader,
                    record -> record instanceof AuditEvent event
                            && sent.add(
                                    event.hostId() + " " + event.reason() + " " + event.key(Codecs.of(String.class))));
        }
        assertThat(sent).contains("1 FIRST_COPY before", "2 LIVE removed");
        try (MirrorMap<String, String> replayed =
                MirrorMap.builder(String.class, String.class).open(copy)) {
            assertThat(replayed).isEqualTo(expected);
        }
    }

    private Journal journal(AtomicLong clockMs) {
        ChronicleRuntime.prepare();
        return Journal.acquire(LogSettings.of(fx, 1), clockMs::get);
    }

    private static MirrorMap<String, String> connect(ClusterNode node) {
        MirrorMap<String, String> map = node.map("fx", String.class, String.class);
        until(() -> peerOf(node).state() == PeerStatus.State.LIVE);
        return map;
    }

    private static PeerStatus peerOf(ClusterNode node) {
        return node.status().peers().get(0);
    }

    private static Set<ByteBuffer> entries(List<Document> documents) {
        Set<ByteBuffer> entries = new HashSet<>();
        documents.forEach(document -> entries.add(ByteBuffer.wrap(document.entry())));
        return entries;
    }

    static final class Writes {
        public static void main(String[] arguments) {
            try (ClusterNode node = ClusterNode.start(Path.of(arguments[0]), 1)) {
                MirrorMap<Long, Long> map = node.map("fx", Long.class, Long.class);
                long endNs = System.nanoTime() + PATIENCE.toNanos();
                for (long value = 0; System.nanoTime() < endNs; value++) {
                    map.set(value % 10_000, value);
                }
            }
        }
    }
}

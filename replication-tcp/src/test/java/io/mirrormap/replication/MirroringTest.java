package io.mirrormap.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.mirrormap.Acknowledgement;
import io.mirrormap.MirrorMap;
import io.mirrormap.OnTimeout;
import io.mirrormap.OutcomeUnknownException;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;

class MirroringTest extends LocalCluster {
    record Quote(String venue, double price) {}

    @Test
    void threeHostsThatWriteAndRemoveTheSameKeysEndUpIdentical() {
        configure(3);
        ClusterNode[] nodes = {start(1), start(2), start(3)};
        connect(nodes);

        List.of(nodes).stream()
                .map(node -> CompletableFuture.runAsync(() -> churn(node), task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);

        replicate(nodes);
        eventually()
                .untilAsserted(() -> assertThat(Map.copyOf(fx(nodes[0])))
                        .hasSizeBetween(200, 499)
                        .isEqualTo(Map.copyOf(fx(nodes[1])))
                        .isEqualTo(Map.copyOf(fx(nodes[2]))));
        fx(nodes[1]).clear();
        replicate(nodes[1]);
        assertThat(fx(nodes[0])).isEmpty();
        assertThat(fx(nodes[2])).isEmpty();
    }

    private static void churn(ClusterNode node) {
        MirrorMap<String, String> map = fx(node);
        Random random = new Random(node.hostId());
        for (int i = 0; i < 20_000; i++) {
            String key = "k" + random.nextInt(500);
            if (random.nextInt(4) == 0) {
                map.remove(key);
            } else {
                map.put(key, node.hostId() + ":" + i);
            }
        }
    }

    @Test
    void aMillionWritesToOneKeyReachAnAbsentPeerAsOneEntry() {
        configure(2);
        ClusterNode writer = start(1);
        ClusterNode away = start(2);
        connect(writer, away);
        MirrorMap<String, String> map = fx(writer);
        away.close();
        eventually().until(() -> peer(writer, 2).state() == PeerStatus.State.DOWN);

        for (int i = 1; i <= 1_000_000; i++) {
            map.set("EUR/USD", Integer.toString(i));
        }
        assertThat(peer(writer, 2).lag()).isEqualTo(1_000_000);
        ClusterNode back = start(2);
        replicate(writer);

        assertThat(fx(back)).containsExactly(entry("EUR/USD", "1000000"));
        assertThat(peer(writer, 2).sent()).isEqualTo(1);
        assertThat(peer(writer, 2).lag()).isZero();
    }

    @Test
    void aNodeWithoutTheValueClassCarriesEveryMap() {
        configure(2);
        config = config.toBuilder()
                .map(MapConfig.builder("quotes")
                        .mapFileDataDirectory(folder + "/$hostId")
                        .valueClass("com.example.Absent")
                        .build())
                .build();
        ClusterNode writer = start(1);
        ClusterNode bare = start(2);
        connect(writer, bare);

        writer.map("quotes", Long.class, Quote.class).put(7L, new Quote("LXN", 1.5));
        fx(writer).put("a", "b");
        replicate(writer);

        assertThat(bare.map("quotes", Long.class, Quote.class)).containsExactly(entry(7L, new Quote("LXN", 1.5)));
        assertThat(fx(bare)).containsExactly(entry("a", "b"));
    }

    @Test
    void aWipedHostGetsEverythingBackAndTombstonesGoOnceAllHaveThem() throws Exception {
        configure(2);
        ClusterNode keeper = start(1);
        ClusterNode wiped = start(2);
        fx(wiped).putAll(Map.of("its own", "1", "deleted", "2"));
        replicate(wiped);
        wiped.close();
        Files.delete(config.map(MAP).file(2));
        fx(keeper).remove("deleted");

        MirrorMap<String, String> rebuilt = fx(start(2));

        eventually().untilAsserted(() -> assertThat(rebuilt).containsExactly(entry("its own", "1")));
        eventually().until(() -> fx(keeper).statistics().tombstones() == 0);
    }

    @Test
    void aCopyFromBeforeAPurgeIsSetAsideAndBringsNoKeyBack() throws Exception {
        configure(2);
        ClusterNode keeper = start(1);
        fx(keeper).putAll(Map.of("kept", "1", "deleted", "2"));
        Path file = config.map(MAP).file(2);
        try (ClusterNode other = start(2)) {
            replicate(keeper);
            fx(other).backup(folder.resolve("backup"));
            fx(keeper).remove("deleted");
            eventually().until(() -> fx(keeper).statistics().tombstones() == 0);
        }
        Files.move(folder.resolve("backup"), file, StandardCopyOption.REPLACE_EXISTING);

        ClusterNode restored = own(ClusterNode.startInvoker(config, 2));
        MirrorMap<String, String> stale = fx(restored);
        assertThat(stale).containsKey("deleted");
        eventually().until(() -> restored.poll() == 0 && restored.awaitConnected(Duration.ZERO));

        assertThat(log.with("so it was set aside as")).hasSize(1);
        assertThatThrownBy(() -> stale.put("lost", "3")).isInstanceOf(IllegalStateException.class);
        eventually().until(() -> restored.poll() == 0 && !fx(restored).isEmpty());

        assertThat(fx(restored)).containsExactly(entry("kept", "1"));
        assertThat(fx(keeper)).containsExactly(entry("kept", "1"));
        assertThat(restored.status().problems()).isEmpty();
    }

    @Test
    void retiringAHostFreesTheTombstonesKeptForItAndKeepsItOut() {
        configure(3);
        ClusterConfig before = config;
        try (ClusterNode first = start(1)) {
            fx(first).put("k", "v");
            fx(first).remove("k");
            assertThat(fx(first).statistics().tombstones()).isEqualTo(1);
        }
        config = withHost(3, host -> host.retired(true));
        MirrorMap<String, String> map = fx(start(1));
        start(2);

        eventually().until(() -> map.statistics().tombstones() == 0);
        assertThatThrownBy(() -> start(3)).hasMessageContaining("is retired");
        start(before, 3);
        log.await("WARNING", "was refused by host 1");
    }

    @Test
    void anAcknowledgedWriteIsOnItsPeersWhenItReturns() {
        configure(3);
        changeMap(map -> map.acknowledgement(Acknowledgement.ALL).acknowledgementTimeout(PATIENCE));
        MirrorMap<String, String> writer = fx(start(1));
        List<MirrorMap<String, String>> peers = List.of(fx(start(2)), fx(start(3)));

        for (int i = 0; i < 200; i++) {
            String value = "v" + i;
            writer.put("k", value);
            assertThat(peers).allMatch(peer -> value.equals(peer.get("k")));
        }
        writer.deleteAsync("k", Acknowledgement.ALL).join();
        assertThat(peers).allMatch(Map::isEmpty);
    }

    @Test
    void aFutureWaitsForAMajorityWhileACallThatAsksForLessReturns() {
        configure(4);
        changeMap(map -> map.acknowledgementTimeout(PATIENCE));
        MirrorMap<String, String> writer = fx(start(1));
        MirrorMap<String, String> second = fx(start(2));

        CompletableFuture<?> majority = writer.setAsync("k", "1", Acknowledgement.QUORUM);
        writer.withAcknowledgement(Acknowledgement.quorum(2)).put("k", "2");
        assertThat(second).containsEntry("k", "2");
        assertThat(majority).isNotDone();

        MirrorMap<String, String> third = fx(start(3));
        majority.join();
        assertThat(third).containsEntry("k", "2");
    }

    @Test
    void aWriteThatTimesOutStaysAndKeepsReplicating() {
        configure(2);
        changeMap(map -> map.acknowledgement(Acknowledgement.ONE).acknowledgementTimeout(Duration.ofMillis(50)));
        try (ClusterNode alone = start(1)) {
            assertThatThrownBy(() -> fx(alone).put("thrown", "1")).isInstanceOf(OutcomeUnknownException.class);
            assertThat(alone.awaitReplicated(Duration.ofMillis(20))).isFalse();
            assertThat(alone.awaitConnected(Duration.ofMillis(20))).isFalse();
        }
        changeMap(map -> map.onTimeout(OnTimeout.CONTINUE));
        ClusterNode lenient = start(1);
        fx(lenient).put("counted", "2");
        assertThat(fx(lenient).statistics().acknowledgementTimeouts()).isPositive();

        ClusterNode late = start(2);
        replicate(lenient);

        assertThat(fx(late)).containsOnlyKeys("thrown", "counted");
    }

    @Test
    void aConflictListenerSeesTheLosingValue() {
        configure(2);
        Queue<Conflict<String, String>> conflicts = new ConcurrentLinkedQueue<>();
        ClusterNode first = start(1);
        ClusterNode second = own(ClusterNode.startInvoker(config, 2));
        second.onConflict(MAP, String.class, String.class, conflict -> {
            throw new IllegalStateException("a listener that throws harms no other");
        });
        second.onConflict(MAP, String.class, String.class, conflicts::add);
        eventually().until(() -> second.poll() == 0 && peer(second, 1).state() == PeerStatus.State.LIVE);
        fx(first).put("k", "older");
        eventually().until(() -> peer(first, 2).sent() == 1);

        fx(second).put("k", "newer");

        eventually().until(() -> second.poll() == 0 && !conflicts.isEmpty());
        assertThat(conflicts).containsExactly(new Reports.OfConflict<>("k", "newer", 2, "older", 1, false));
        assertThat(peer(second, 1).conflicts()).isEqualTo(1);
    }

    @Test
    void repairReportsAndThenMendsWhatADeadHostToldOnlyOnePeer() {
        configure(3);
        changeReplication(replication -> replication.repairInterval(Duration.ofDays(1)));
        ClusterNode told = start(1);
        ClusterNode untold = start(withHost(3, host -> host.connectUri(freeAddress())), 2);
        eventually().until(() -> peer(told, 2).state() == PeerStatus.State.LIVE);
        config = withHost(2, host -> host.connectUri(freeAddress()));
        try (ClusterNode dying = start(3)) {
            fx(dying).withAcknowledgement(Acknowledgement.ONE).put("k", "v");
        }

        eventually().until(() -> told.repair(RepairMode.VERIFY, PATIENCE).differingSegments() == 1);
        assertThat(fx(untold)).isEmpty();
        RepairReport mended = ClusterNode.repair(config, 1, RepairMode.INCREMENTAL, PATIENCE);

        assertThat(mended.entriesSent()).isEqualTo(1);
        assertThat(mended.peersCompared()).isEqualTo(1);
        assertThat(mended.unreachedHosts()).containsExactly(3);
        eventually().untilAsserted(() -> assertThat(fx(untold)).containsExactly(entry("k", "v")));
        assertThat(told.repair(RepairMode.VERIFY, PATIENCE).differingSegments()).isZero();
        assertThat(told.repair(RepairMode.FULL, PATIENCE).entriesSent()).isEqualTo(1);
        assertThatThrownBy(() -> ClusterNode.repair(config, 3, RepairMode.VERIFY, PATIENCE))
                .hasMessageContainingAll("cannot reach host 3", "Connection refused");
    }

    @Test
    void closeWaitsUntilAThrottledPeerHasEverything() {
        configure(2);
        changeReplication(link -> link.maxBytesPerSecondPerPeer(1 << 20).drainTimeout(PATIENCE));
        ClusterNode writer = start(1);
        ClusterNode reader = start(2);
        connect(writer, reader);
        Map<String, String> written = new HashMap<>();
        for (int i = 0; i < 1000; i++) {
            written.put("k" + i, "x".repeat(1000));
        }

        fx(writer).putAll(written);
        writer.close();

        assertThat(Map.copyOf(fx(reader))).isEqualTo(written);
    }
}

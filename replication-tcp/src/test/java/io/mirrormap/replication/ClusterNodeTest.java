package io.mirrormap.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.Acknowledgement;
import io.mirrormap.MapFileException;
import io.mirrormap.MapFullException;
import io.mirrormap.MirrorMap;
import io.mirrormap.MirrorMapException;
import io.mirrormap.OutcomeUnknownException;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.config.ReplicationConfig.Idle;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ClusterNodeTest extends LocalCluster {
    @Test
    void aPeersAliasIsLookedUpAgainUntilItIsDefined() throws Exception {
        configure(2);
        String alias = "clusterNodeTestPeer";
        ClusterNode first = own(ClusterNode.start(save(withHost(2, host -> host.connectUri(alias))), 1));
        start(withHost(1, host -> host.connectUri(freeAddress())), 2);
        log.await("cannot reach host 2", "the alias \"" + alias + "\" is not defined");

        System.setProperty(alias, "localhost:" + port(2));
        own(() -> System.clearProperty(alias));

        connect(first);
        assertThat(log.with("is not defined")).hasSize(1);
    }

    @Test
    void aPortInUseIsNamedAndNothingIsLeftHeld() throws Exception {
        configure(1);
        try (ServerSocket taken = new ServerSocket(port(1), 1, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(() -> start(1))
                    .isInstanceOf(MirrorMapException.class)
                    .hasMessageContainingAll("cannot listen on 127.0.0.1:" + taken.getLocalPort(), "in use");
        }
        assertThat(start(1).status().standby()).isFalse();
    }

    @Test
    void aConfigThatNeedsAnAbsentModuleNamesTheArtifact() {
        configure(1);
        changeMap(map -> map.enableReplicationLogging(true).mapLogDirectory(folder + "/log"));
        assertThatThrownBy(() -> start(1)).hasMessageContaining("io.mirrormap:audit-log");

        config = withHost(1, host -> host.consensusUri(freeAddress()));
        changeMap(map -> map.enableReplicationLogging(false).replicationFactor(1));
        assertThatThrownBy(() -> start(1)).hasMessageContaining("io.mirrormap:partitioning");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void anotherHostsFileIsRefusedAlsoWhileThatHostRuns() {
        configure(2);
        changeMap(map -> map.mapFileDataDirectory(folder.toString()));
        start(1);

        assertThatThrownBy(() -> start(2))
                .isInstanceOf(MapFileException.class)
                .hasMessageContainingAll("belongs to host 1", "$hostId");
    }

    @Test
    void aPartitionedMapsFileIsNotMirrored() {
        configure(1);
        start(1).close();
        try (Store store = Store.open(config.map(MAP).file(1), new StoreOptions())) {
            store.updateSettings(settings -> settings.withPartitioned(true));
        }

        assertThatThrownBy(() -> start(1)).hasMessageContainingAll("partitioned", "replicationFactor");
    }

    @Test
    void theConfigsTypesAndCapsBindSiblingsToo() throws Exception {
        configure(1);
        changeMap(map -> map.keyClass("String")
                .valueClass("java.lang.Double")
                .maxEntries(1)
                .filePermissions(PosixFilePermissions.fromString("rw-r-----")));
        start(1);

        assertThatThrownBy(() -> openFile(1)).isInstanceOf(MapFileException.class);
        MirrorMap<String, Double> sibling = own(MirrorMap.builder(String.class, Double.class)
                .open(config.map(MAP).file(1)));
        sibling.put("a", 1.0);
        assertThatThrownBy(() -> sibling.put("b", 2.0)).isInstanceOf(MapFullException.class);
        assertThat(Files.getPosixFilePermissions(config.map(MAP).file(1)))
                .isEqualTo(PosixFilePermissions.fromString("rw-r-----"));
    }

    @Test
    void closeEndsTheThreadsAndTheMapsAndFreesThePort() {
        configure(2);
        ClusterNode node = start(1);
        MirrorMap<String, String> closedEarly = fx(node);
        closedEarly.close();
        MirrorMap<String, String> map = fx(node);
        map.put("k", "v");
        node.onConflict(MAP, String.class, String.class, conflict -> {});

        Thread.currentThread().interrupt();
        node.close();
        node.close();

        assertThat(Thread.interrupted()).isTrue();
        assertThatIllegalStateException().isThrownBy(() -> map.get("k"));
        assertThatIllegalStateException().isThrownBy(() -> fx(node));
        assertThatIllegalStateException().isThrownBy(node::status);
        eventually()
                .until(() -> Thread.getAllStackTraces().keySet().stream()
                        .noneMatch(thread -> thread.getName().matches("mirrormap-(replicator|helper|conflicts)-1")));
        assertThat(fx(start(1))).containsEntry("k", "v");
    }

    @ParameterizedTest
    @EnumSource(Idle.class)
    void everyIdleStrategyReplicates(Idle idle) {
        configure(2);
        ClusterNode reader = start(2);
        changeReplication(replication -> replication.idleStrategy(idle));
        ClusterNode writer = start(1);

        fx(writer).put("k", idle.name());
        replicate(writer);

        assertThat(fx(reader)).containsEntry("k", idle.name());
    }

    @Test
    void anInvokerNodeWorksOnlyWhenPolledAndRefusesToWaitForItself() {
        configure(2);
        ClusterNode invoker = own(ClusterNode.startInvoker(config, 1));
        MirrorMap<String, String> theirs = fx(start(2));
        MirrorMap<String, String> ours = fx(invoker);
        ours.put("polled", "1");
        assertThat(invoker.awaitConnected(Duration.ofMillis(200))).isFalse();

        eventually().until(() -> invoker.poll() >= 0 && invoker.awaitReplicated(Duration.ZERO));

        assertThat(theirs).containsKey("polled");
        assertThatIllegalStateException()
                .isThrownBy(() -> ours.withAcknowledgement(Acknowledgement.ALL).put("blocked", "2"));
        ours.put("drained", "3");
        assertThatIllegalStateException().isThrownBy(() -> invoker.awaitReplicated(PATIENCE));
        invoker.close(PATIENCE);
        assertThat(theirs).containsKey("drained");
        assertThat(invoker.poll()).isZero();
    }

    @Test
    void aSecondNodeOfAHostStandsByAndTakesOver() {
        configure(2);
        ClusterNode leader = start(1);
        ClusterNode standby = start(1);
        MirrorMap<String, String> reader = fx(start(2));
        connect(standby);
        fx(standby).put("before", "1");
        replicate(standby);
        assertThat(standby.status().standby()).isTrue();
        assertThat(standby.repair(RepairMode.VERIFY, PATIENCE).peersCompared()).isEqualTo(1);

        leader.close();
        fx(standby).put("after", "2");
        replicate(standby);

        assertThat(standby.status().standby()).isFalse();
        assertThat(reader).containsOnlyKeys("before", "after");
    }

    @Test
    void aStandbyTakesOverFromAReplicatorThreadThatDied() {
        configure(1);
        ClusterNode leader = start(1);
        ClusterNode standby = start(1);

        Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("mirrormap-replicator-1"))
                .forEach(Thread::interrupt);

        eventually().until(() -> !standby.status().standby());
        assertThat(leader.status().problems()).anyMatch(problem -> problem.contains("the replicator has stopped"));
    }

    @Test
    void aMapThatOnlyAStandbyKnowsAcknowledgesNothingAndShowsInTheHealth() {
        configure(2);
        start(1);
        MapConfig added = MapConfig.builder("zinc")
                .mapFileDataDirectory(folder + "/$hostId")
                .acknowledgement(Acknowledgement.ALL)
                .acknowledgementTimeout(Duration.ofMillis(20))
                .flushInterval(Duration.ofMillis(5))
                .build();
        ClusterNode standby = start(config.toBuilder().map(added).build(), 1);

        assertThatThrownBy(() -> standby.map("zinc", Long.class, Long.class).put(1L, 1L))
                .isInstanceOf(OutcomeUnknownException.class);
        assertThat(standby.status().problems())
                .singleElement()
                .asString()
                .contains("no process replicates map \"zinc\"");
    }

    @Test
    void jmxShowsWhatTheStatusShows() throws Exception {
        configure(2);
        config = config.toBuilder().name("a,b=\"c\"*").build();
        ClusterNode node = start(1);
        connect(node, start(2));
        fx(node).put("k", "v");
        replicate(node);
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        String host = ",cluster=" + ObjectName.quote(config.name()) + ",host=1";
        ObjectName peer = new ObjectName("io.mirrormap:type=Peer,peer=2" + host);

        eventually().until(() -> server.getAttribute(peer, "State").equals("LIVE"));
        assertThat(server.getAttribute(peer, "Sent"))
                .isEqualTo(1L)
                .isEqualTo(peer(node, 2).sent());
        assertThat(peer(node, 2).lastContact()).isNotNull();
        assertThat(server.getAttribute(new ObjectName("io.mirrormap:type=Node" + host), "Healthy"))
                .isEqualTo(true);
        assertThat(server.getAttribute(new ObjectName("io.mirrormap:type=Map,map=\"fx\"" + host), "Entries"))
                .isEqualTo(1L);
        node.close();
        assertThat(server.queryNames(new ObjectName("io.mirrormap:*" + host), null))
                .isEmpty();
    }
}

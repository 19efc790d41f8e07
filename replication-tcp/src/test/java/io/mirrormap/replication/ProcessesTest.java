package io.mirrormap.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.replication.config.ClusterConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Hosts in processes of their own, which die by SIGKILL. */
class ProcessesTest extends LocalCluster {
    @Test
    void aSiblingProcessIsReplicatedBothWaysAndItsWritesAreAcknowledged() throws Exception {
        configure(2);
        changeMap(map -> map.acknowledgementTimeout(PATIENCE));
        // With no heartbeat to wake the replicator, only the sibling's own signal can.
        changeReplication(link -> link.heartbeatInterval(Duration.ofHours(1)).peerTimeout(Duration.ofHours(2)));
        ClusterNode other = start(2);
        connect(start(1), other);
        MirrorMap<String, String> theirs = fx(other);
        ChildHost sibling = own(ChildHost.sibling(config.map(MAP).file(1)));

        sibling.ask("put plain 1");
        eventually().until(() -> theirs.containsKey("plain"));
        for (int i = 0; i < 100; i++) {
            sibling.ask("put-all acknowledged " + i);
            assertThat(theirs).containsEntry("acknowledged", "" + i);
        }
        theirs.put("back", "3");
        replicate(other);

        assertThat(sibling.ask("get back")).isEqualTo("3");
    }

    @Test
    void aStandbyProcessTakesOverFromAKilledOne() throws Exception {
        configure(2);
        ClusterNode other = start(2);
        ChildHost leader = own(ChildHost.node(save(config), 1));
        assertThat(leader.ask("connected")).isEqualTo("true");
        ChildHost standby = own(ChildHost.node(save(config), 1));
        assertThat(standby.ask("standby")).isEqualTo("true");
        leader.ask("put before 1");

        long killedNs = System.nanoTime();
        leader.kill();
        standby.ask("put after 2");

        eventually().until(() -> fx(other).size() == 2);
        System.out.println("standby took over in " + (System.nanoTime() - killedNs) / 1_000_000 + " ms");
        assertThat(standby.ask("standby")).isEqualTo("false");
        assertThat(standby.ask("problems")).isEqualTo("[]");
    }

    @Test
    void writesThatOnePeerAcknowledgedReachAllAfterTheWriterDiesForGood() throws Exception {
        configure(3);
        changeReplication(link -> link.repairInterval(Duration.ofMillis(200)));
        ClusterNode told = start(2);
        ChildHost writer = own(ChildHost.node(save(config), 1));
        eventually().until(() -> peer(told, 1).state() == PeerStatus.State.LIVE);
        ClusterNode untold = start(
                withHost(1, host -> host.connectUri(freeAddress())).toBuilder()
                        .host(config.host(3).toBuilder().bindUri(freeAddress()).build())
                        .build(),
                3);
        eventually().until(() -> peer(told, 3).state() == PeerStatus.State.LIVE);
        List<String> acknowledged = new ArrayList<>();
        writer.tell("acknowledged-writes");
        while (acknowledged.size() < 500) {
            acknowledged.add(writer.answer());
        }

        acknowledged.addAll(writer.kill());

        assertThat(fx(told).keySet().containsAll(acknowledged)).isTrue();
        eventually().until(() -> fx(untold).keySet().containsAll(acknowledged));
        assertThat(peer(untold, 1).applied()).isZero();
    }

    @Test
    void hostsConvergeThroughDamagedLinksKillsAndAWipe() throws Exception {
        configure(3);
        changeReplication(link -> link.heartbeatInterval(Duration.ofMillis(100))
                .peerTimeout(Duration.ofSeconds(1))
                .repairInterval(Duration.ofMillis(300)));
        List<FaultyProxy> proxies = putProxiesInFront();
        Path file = save(config);
        ChildHost[] hosts = new ChildHost[4];
        for (int id = 1; id <= 3; id++) {
            hosts[id] = own(ChildHost.node(file, id));
        }
        hosts[1].ask("put doomed 1");
        assertThat(hosts[1].ask("replicated")).isEqualTo("true");
        for (int id = 1; id <= 3; id++) {
            hosts[id].ask("churn h" + id);
        }
        proxies.forEach(proxy -> proxy.damageOneIn(100));

        for (int victim : new int[] {2, 1, 3}) {
            int before = faults(proxies);
            eventually().until(() -> faults(proxies) >= before + 8);
            hosts[victim].kill();
            if (victim == 2) {
                hosts[1].ask("remove doomed");
            } else if (victim == 3) {
                Files.delete(config.map(MAP).file(victim));
            }
            hosts[victim] = own(ChildHost.node(file, victim));
            hosts[victim].ask("churn again" + victim);
        }
        for (int id = 1; id <= 3; id++) {
            hosts[id].ask("rest");
            hosts[id].ask("put last" + id + " " + id);
            hosts[id].ask("put contested " + id);
        }
        proxies.forEach(proxy -> proxy.damageOneIn(0));

        List<MirrorMap<String, String>> maps = List.of(own(openFile(1)), own(openFile(2)), own(openFile(3)));
        eventually().until(() -> maps.stream().map(HashMap::new).distinct().count() == 1);
        assertThat(maps.get(0))
                .containsAllEntriesOf(Map.of("last1", "1", "last2", "2", "last3", "3", "contested", "3"))
                .doesNotContainKey("doomed")
                .hasSizeGreaterThan(500);
        eventually().until(() -> maps.stream().allMatch(map -> map.statistics().tombstones() == 0));
        for (int id = 1; id <= 3; id++) {
            assertThat(hosts[id].ask("problems")).isEqualTo("[]");
        }
    }

    private List<FaultyProxy> putProxiesInFront() throws IOException {
        List<FaultyProxy> proxies = new ArrayList<>();
        ClusterConfig direct = config;
        for (int id = 1; id <= direct.hosts().size(); id++) {
            FaultyProxy proxy = own(new FaultyProxy(port(id), id));
            String real = direct.host(id).connectUri();
            config = withHost(id, host -> host.bindUri(real).connectUri(proxy.address()));
            proxies.add(proxy);
        }
        return proxies;
    }

    private static int faults(List<FaultyProxy> proxies) {
        return proxies.stream().mapToInt(FaultyProxy::faults).sum();
    }
}

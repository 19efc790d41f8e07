package io.mirrormap.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.replication.config.ClusterConfig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Many peers, many entries and a huge value, each on nodes with a heap of 64 MiB. */
class ScaleTest extends LocalCluster {
    @Test
    void oneNodeWith128LivePeersConverges() throws Exception {
        int hosts = 129;
        configure(hosts);
        ChildHost hub = own(ChildHost.node(save(config), 1));
        List<ClusterNode> spokes = new ArrayList<>();
        for (int id = 2; id <= hosts; id++) {
            ClusterConfig pair = ClusterConfig.builder()
                    .host(config.host(1))
                    .host(config.host(id))
                    .map(config.map(MAP))
                    .build();
            spokes.add(start(pair, id));
        }
        assertThat(hub.ask("connected")).isEqualTo("true");
        MirrorMap<String, String> centre = own(openFile(1));

        for (int i = 0; i < 500; i++) {
            centre.set("hub" + i, "x".repeat(1000));
        }
        spokes.forEach(spoke -> fx(spoke).put("spoke" + spoke.hostId(), "y"));
        replicate(spokes.toArray(ClusterNode[]::new));
        // The spokes do not know each other, so only digests carry one's write to the rest.
        eventually().until(() -> {
            spokes.forEach(spoke -> spoke.repair(RepairMode.INCREMENTAL, PATIENCE));
            return spokes.stream().allMatch(spoke -> fx(spoke).size() == 500 + spokes.size());
        });

        assertThat(spokes).allMatch(spoke -> fx(spoke).equals(centre));
        assertThat(hub.ask("replicator-threads")).isEqualTo("1");
        assertThat(hub.ask("problems")).isEqualTo("[]");
    }

    @Test
    @Tag("soak")
    @Timeout(900)
    void aNewHostCopiesTenMillionEntries() throws Exception {
        configure(2);
        Path file = save(config);
        ChildHost source = own(ChildHost.fastNode(file, 1));
        source.ask("size");
        MirrorMap<String, String> original = own(openFile(1));
        int filled = 0;
        for (int entries : new int[] {1_000_000, 10_000_000}) {
            for (; filled < entries; filled++) {
                original.set("key" + filled, "value" + filled);
            }
            try (ChildHost copy = ChildHost.fastNode(file, 2)) {
                assertThat(copy.ask("connected")).isEqualTo("true");
                long startNs = System.nanoTime();
                eventually().until(() -> Long.parseLong(copy.ask("size")) == entries);
                System.out.println("copied " + entries + " in " + (System.nanoTime() - startNs) / 1_000_000 + " ms");
                try (MirrorMap<String, String> copied = openFile(2)) {
                    assertThat(copied.equals(original)).isTrue();
                }
            }
            Files.delete(config.map(MAP).file(2));
        }
    }

    @Test
    @Tag("soak")
    void smallUpdatesFlowWhileA64MibValueReplicates() throws Exception {
        configure(2);
        // The cap keeps the value under way for seconds, however fast the machine is.
        changeReplication(link -> link.maxBytesPerSecondPerPeer(16 << 20));
        changeMap(map -> map.acknowledgementTimeout(PATIENCE));
        ChildHost sender = own(ChildHost.fastNode(save(config), 1));
        ChildHost receiver = own(ChildHost.fastNode(save(config), 2));
        assertThat(List.of(sender.ask("connected"), receiver.ask("connected"))).containsOnly("true");
        MirrorMap<String, String> theirs = own(openFile(2));
        char[] letters = new char[64 << 20];
        Random random = new Random(1);
        for (int i = 0; i < letters.length; i++) {
            letters[i] = (char) ('a' + random.nextInt(26));
        }
        String huge = new String(letters);

        own(openFile(1)).set("huge", huge);
        int arrivedMeanwhile = 0;
        while (!theirs.containsKey("huge")) {
            String key = "small" + arrivedMeanwhile++;
            sender.ask("put " + key + " v");
            eventually().until(() -> theirs.containsKey(key));
        }

        System.out.println(arrivedMeanwhile + " small updates arrived, one after another, before the large value");
        assertThat(arrivedMeanwhile).isGreaterThan(20);
        assertThat(huge.equals(theirs.get("huge"))).isTrue();
        assertThat(List.of(sender.ask("problems"), receiver.ask("problems"))).containsOnly("[]");
    }
}

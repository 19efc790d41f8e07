package io.mirrormap.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import io.mirrormap.Acknowledgement;
import io.mirrormap.MapFullException;
import io.mirrormap.MirrorMap;
import io.mirrormap.MirrorMapException;
import io.mirrormap.codec.Codecs;
import io.mirrormap.replication.config.MapConfig;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import junit.framework.TestResult;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The map's methods on a healthy cluster of three nodes and a client. */
@Execution(ExecutionMode.SAME_THREAD)
class PartitionedMapTest {
    record Quote(String venue, double price) {}

    record SizedQuote(String venue, double price, long size) {}

    @TempDir
    static Path folder;

    private static LocalCluster cluster;
    private static PartitionClient client;
    private static List<PartitionedMap<String, Long>> maps;

    @BeforeAll
    static void start() {
        cluster = LocalCluster.started(LocalCluster.threeHosts(
                map("numbers"),
                map("blobs"),
                map("quotes"),
                map("texts").keyClass("String").valueClass("String"),
                map("capped").maxEntries(20),
                MapConfig.builder("mirrored").mapFileDataDirectory(folder + "/$hostId")));
        client = PartitionClient.connect(cluster.config);
        maps = Stream.of(cluster.at(1), cluster.at(2), cluster.at(3), client)
                .map(access -> access.map("numbers", String.class, Long.class))
                .toList();
    }

    private static MapConfig.Builder map(String name) {
        return Configs.map(name, folder, 2).acknowledgementTimeout(Configs.PATIENCE);
    }

    @AfterAll
    static void stop() {
        client.close();
        cluster.close();
    }

    @BeforeEach
    void clear() {
        maps.get(3).clear();
    }

    @Test
    void everyNodeAndClientAgreesWithAModelAtOnce() {
        Map<String, Long> model = new HashMap<>();
        Random random = new Random(7);
        for (int i = 0; i < 4000; i++) {
            Map<String, Long> map = maps.get(random.nextInt(4));
            String key = "k" + random.nextInt(40);
            Long value = (long) random.nextInt(3);
            switch (random.nextInt(9)) {
                case 0 -> assertThat(map.put(key, value)).isEqualTo(model.put(key, value));
                case 1 -> assertThat(map.putIfAbsent(key, value)).isEqualTo(model.putIfAbsent(key, value));
                case 2 -> assertThat(map.replace(key, value)).isEqualTo(model.replace(key, value));
                case 3 -> assertThat(map.replace(key, value, 1L)).isEqualTo(model.replace(key, value, 1L));
                case 4 -> assertThat(map.remove(key)).isEqualTo(model.remove(key));
                case 5 -> assertThat(map.remove(key, value)).isEqualTo(model.remove(key, value));
                case 6 -> assertThat(map.merge(key, value, Long::sum)).isEqualTo(model.merge(key, value, Long::sum));
                default -> assertThat(map.get(key)).isEqualTo(model.get(key));
            }
        }
        maps.forEach(map -> assertThat(new HashMap<>(map)).isEqualTo(model));
    }

    @Test
    void mergeIsAtomicAcrossTheCluster() {
        maps.stream()
                .map(map -> CompletableFuture.runAsync(
                        () -> IntStream.range(0, 500).forEach(i -> map.merge("count", 1L, Long::sum)),
                        task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(maps.get(0).get("count")).isEqualTo(2000);
    }

    @Test
    void eachKeyIsInTheFilesOfItsOwnersAndNoOther() {
        maps.get(0).putAll(LocalCluster.sample(600));
        for (int host = 1; host <= 3; host++) {
            Path path = cluster.config.map("numbers").file(host);
            try (MirrorMap<String, Long> file =
                    MirrorMap.builder(String.class, Long.class).open(path)) {
                for (String key : LocalCluster.sample(600).keySet()) {
                    List<Integer> owners = maps.get(3).owners(key).inSync();
                    assertThat(file.containsKey(key)).isEqualTo(owners.contains(host));
                }
                assertThatThrownBy(() -> file.put("key1", 5L)).hasMessageContaining("partitioned");
            }
        }
        assertThat(maps.get(1)).hasSize(600);
    }

    @Test
    void iterationGivesEachKeyOnceThoughItsBodyWrites() {
        PartitionedMap<String, byte[]> blobs = client.map("blobs", String.class, byte[].class);
        List<String> keys = IntStream.range(0, 20_000)
                .mapToObj(i -> "k" + i)
                .filter(key -> blobs.owners(key).slot() == 3)
                .toList();
        blobs.clear();
        keys.forEach(key -> blobs.set(key, new byte[20_000]));
        List<String> seen = new ArrayList<>();
        for (String key : blobs.keySet()) {
            seen.add(key);
            blobs.set(key, new byte[20_001]);
        }
        assertThat(seen).containsExactlyInAnyOrderElementsOf(keys);
    }

    @Test
    void removeIfSparesAValueThatWasWrittenAfterItsTest() {
        PartitionedMap<String, Long> map = maps.get(3);
        map.put("k", 1L);
        assertThat(map.values().removeIf(value -> maps.get(0).put("k", 2L) != null))
                .isFalse();
        assertThat(map.get("k")).isEqualTo(2);
    }

    @Test
    void aLargeValueArrivesWholeAndALargerOneIsRefused() {
        byte[] large = new byte[5 << 20];
        new Random(1).nextBytes(large);
        PartitionedMap<String, byte[]> blobs = client.map("blobs", String.class, byte[].class);
        blobs.set("large", large);
        for (int host = 1; host <= 3; host++) {
            PartitionedMap<String, byte[]> there = cluster.at(host).map("blobs", String.class, byte[].class);
            assertThat(there.withReadFromBackup().get("large")).isEqualTo(large);
        }
        assertThatThrownBy(() -> blobs.set("large", new byte[17 << 20])).isInstanceOf(IllegalArgumentException.class);
        assertThat(blobs.remove("large", large)).isTrue();
    }

    @Test
    void expiredEntriesAndTheirTombstonesLeaveEveryFile() {
        maps.get(0).set("lasting", 1L, Duration.ofHours(1));
        IntStream.range(0, 100).forEach(i -> maps.get(1).set("brief" + i, 1L, Duration.ofMillis(200)));
        await().atMost(Configs.PATIENCE)
                .until(() -> maps.subList(0, 3).stream()
                                .map(MirrorMap::statistics)
                                .mapToLong(file -> file.entries() + file.tombstones())
                                .sum()
                        == 2);
        assertThat(maps.get(2).keySet()).containsExactly("lasting");
    }

    @Test
    void asynchronousWritesToOneKeyKeepTheirOrder() {
        PartitionedMap<String, Long> map = maps.get(3);
        for (long i = 1; i <= 2000; i++) {
            map.setAsync("k" + i % 3, i, Acknowledgement.ASYNC);
        }
        assertThat(map.get("k2")).isEqualTo(2000);
        assertThat(map.awaitReplicated(Configs.PATIENCE)).isTrue();
        int backup = map.owners("k1").inSync().get(1);
        assertThat(maps.get(backup - 1).withReadFromBackup().get("k1")).isEqualTo(1999);
    }

    @Test
    void typesAreAgreedByTheClusterAndRecordsEvolveByPrefix() {
        PartitionedMap<String, Quote> old = cluster.at(1).map("quotes", String.class, Quote.class);
        old.put("a", new Quote("LXN", 1.5));
        PartitionedMap<String, SizedQuote> sized = client.map("quotes", String.class, SizedQuote.class);
        assertThat(sized.replace("a", new SizedQuote("LXN", 1.5, 0), new SizedQuote("LXN", 2, 9)))
                .isTrue();
        assertThat(old.get("a")).isEqualTo(new Quote("LXN", 2));
        assertThatThrownBy(() -> old.compute("a", (key, quote) -> quote)).hasMessageContaining("would drop");
        assertThatThrownBy(() -> client.map("quotes", String.class, Long.class).put("a", 1L))
                .isInstanceOf(MirrorMapException.class)
                .hasMessageContaining("holds other types");
    }

    @Test
    void aBackupFileHoldsTheEntriesOfAllHosts() {
        maps.get(0).putAll(LocalCluster.sample(500));
        maps.get(3).backup(folder.resolve("all.mirror"));
        try (MirrorMap<String, Long> copy =
                MirrorMap.builder(String.class, Long.class).open(folder.resolve("all.mirror"))) {
            assertThat(copy).isEqualTo(LocalCluster.sample(500));
        }
    }

    @Test
    void aFullPrimaryRefusesNewKeysAndKeepsItsBackupsInSync() {
        PartitionedMap<String, Long> capped = cluster.map(1, "capped");
        Map<String, Long> stored = new HashMap<>();
        assertThatThrownBy(() -> LocalCluster.sample(200).forEach((key, value) -> {
                    capped.set(key, value);
                    stored.put(key, value);
                }))
                .isInstanceOf(MapFullException.class);
        assertThat(new HashMap<>(capped)).isEqualTo(stored);
        assertThat(capped.awaitReplicated(Configs.PATIENCE)).isTrue();
    }

    @Test
    void aMirroredMapRunsBesideThePartitionedOnes() {
        cluster.node(1).map("mirrored", String.class, Long.class).put("k", 1L);
        assertThat(cluster.node(1).awaitReplicated(Configs.PATIENCE)).isTrue();
        assertThat(cluster.node(3).map("mirrored", String.class, Long.class)).containsEntry("k", 1L);
        assertThatThrownBy(() -> client.map("mirrored", String.class, Long.class))
                .hasMessageContaining("is mirrored");
    }

    @Test
    void theConfigsTypesHoldBeforeTheFirstUse() {
        assertThat(client.valueShape("texts")).isEqualTo(Codecs.of(String.class).shape());
        assertThatThrownBy(() -> client.map("texts", String.class, Long.class)).hasMessageContaining("valueClass");
    }

    @Test
    void whatIsNotSupportedSaysWhatToDoInstead() {
        assertThatThrownBy(() -> maps.get(0).listen((key, value) -> {})).hasMessageContaining("use a mirrored map");
        assertThatThrownBy(() -> client.onMigration(Runnable::run, move -> {})).hasMessageContaining("poll status");
        assertThatThrownBy(maps.get(3)::force).hasMessageContaining("a host's map");
    }

    @Test
    void aQuorumLargerThanTheCopiesIsRefused() {
        assertThatThrownBy(() -> maps.get(0).withAcknowledgement(Acknowledgement.quorum(3)))
                .hasMessageContaining("smaller quorum");
    }

    @Test
    @Tag("soak")
    void guavasConcurrentMapSuitePasses() {
        PartitionedMap<String, String> texts = cluster.at(1).map("texts", String.class, String.class);
        TestResult result = new TestResult();
        ConcurrentMapTestSuiteBuilder.using(new TestStringMapGenerator() {
                    @Override
                    protected Map<String, String> create(Map.Entry<String, String>[] entries) {
                        texts.clear();
                        Stream.of(entries).forEach(entry -> texts.put(entry.getKey(), entry.getValue()));
                        return texts;
                    }
                })
                .named("partitioned")
                .withFeatures(
                        MapFeature.GENERAL_PURPOSE, CollectionFeature.SUPPORTS_ITERATOR_REMOVE, CollectionSize.ANY)
                .createTestSuite()
                .run(result);
        assertThat(Collections.list(result.errors())).isEmpty();
        assertThat(Collections.list(result.failures())).isEmpty();
        assertThat(result.runCount()).isGreaterThan(900);
    }
}

package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mirrormap.codec.Codecs;
import io.mirrormap.map.MappedMap;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Time to live, and caps. */
class LimitsTest {
    private final AtomicLong micros = new AtomicLong(1_000_000_000);
    private final MirrorMapBuilder<Integer, String> builder = MirrorMap.builder(Integer.class, String.class);

    @TempDir
    Path folder;

    private Path file() {
        return folder.resolve("limits.mirror");
    }

    private MirrorMap<Integer, String> openOnTheTestsClock() {
        try (Store store =
                Store.open(file(), new StoreOptions().clock(micros::get).housekeeping(false))) {
            return MappedMap.over(store, Codecs.of(Integer.class), Codecs.of(String.class));
        }
    }

    @Test
    void anEntryIsAbsentForEveryMethodFromTheMomentItExpires() {
        builder.timeToLive(Duration.ofSeconds(10)).open(file()).close();
        try (MirrorMap<Integer, String> map = openOnTheTestsClock()) {
            map.put(1, "the map's");
            map.put(2, "renewed");
            map.set(3, "its own", Duration.ofSeconds(60));
            map.put(4, "removed late");
            micros.addAndGet(9_999_999);
            assertThat(map.replace(2, "again")).isEqualTo("renewed");
            assertThat(map.size()).isEqualTo(4);
        }
        micros.incrementAndGet();
        try (MirrorMap<Integer, String> map = openOnTheTestsClock()) {
            assertThat(Map.copyOf(map)).isEqualTo(Map.of(2, "again", 3, "its own"));
            assertThat(map.size()).isEqualTo(2);
            assertThat(map.containsKey(1)).isFalse();
            assertThat(map.replace(1, "no")).isNull();
            assertThat(map.remove(4)).isNull();
            assertThat(map.putIfAbsent(1, "new")).isNull();
            assertThat(map.get(1)).isEqualTo("new");
        }
    }

    @Test
    void expiredEntriesAreReclaimedUnasked() {
        try (MirrorMap<Integer, String> map =
                builder.timeToLive(Duration.ofMillis(20)).open(file())) {
            IntStream.range(0, 5000).forEach(key -> map.set(key, "brief"));
            await().until(() -> map.statistics().expirations() == 5000);
            assertThat(map.statistics().entryBytes()).isZero();
        }
        assertThat(MirrorMap.verify(file()).problems()).isEmpty();
    }

    @Test
    void aCapThatRefusesIsExactUnderRacingWritersAndBindsLaterOpeners() {
        try (MirrorMap<Integer, String> map =
                builder.maxEntries(1000, WhenFull.REFUSE).open(file())) {
            IntStream.range(0, 5000).parallel().forEach(key -> {
                try {
                    map.set(key, "v");
                } catch (MapFullException full) {
                    assertThat(full).hasMessageContaining("cap of 1000 entries");
                }
            });
            assertThat(map.size()).isEqualTo(1000);
        }
        try (MirrorMap<Integer, String> map =
                MirrorMap.builder(Integer.class, String.class).open(file())) {
            int present = map.keySet().iterator().next();
            assertThatThrownBy(() -> map.set(-1, "v")).isInstanceOf(MapFullException.class);
            map.set(present, "a longer value");
            map.delete(present);
            map.set(-1, "v");
            assertThat(map.size()).isEqualTo(1000);
        }
    }

    @Test
    void expiredEntriesMakeRoomUnderACap() {
        builder.maxEntries(1, WhenFull.REFUSE).open(file()).close();
        try (MirrorMap<Integer, String> map = openOnTheTestsClock()) {
            map.set(1, "old", Duration.ofSeconds(1));
            micros.addAndGet(1_000_000);
            map.set(2, "new");
            assertThat(map).isEqualTo(Map.of(2, "new"));
        }
    }

    @Test
    void evictionKeepsTheMapUnderItsCapAndPrefersOldEntries() {
        try (MirrorMap<Integer, String> map =
                builder.maxBytes(128_000, WhenFull.EVICT).open(file())) {
            IntStream.range(0, 5000).forEach(key -> map.set(key, "x".repeat(100)));
            assertThat(map.statistics().entryBytes()).isEqualTo(128_000);
            assertThat(map.statistics().evictions()).isEqualTo(4000);
            assertThat(map.keySet().stream().filter(key -> key >= 3500).count()).isGreaterThan(950);
            assertThatThrownBy(() -> map.set(0, "x".repeat(200_000))).hasMessageContaining("this one entry");
            assertThat(map.size()).isEqualTo(1000);
        }
    }
}

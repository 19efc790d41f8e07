package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.codec.Codecs;
import io.mirrormap.map.MappedMap;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpaceTest {
    @TempDir
    Path folder;

    private Path file() {
        return folder.resolve("space.mirror");
    }

    private MirrorMap<Integer, byte[]> open() {
        return MirrorMap.builder(Integer.class, byte[].class).open(file());
    }

    private static byte[] filled(int length, int seed) {
        byte[] bytes = new byte[length];
        Arrays.fill(bytes, (byte) seed);
        return bytes;
    }

    @Test
    void anEmptyMapTakesUnderFourMebibytes() throws IOException {
        open().close();
        assertThat(Files.size(file())).isLessThan(4L << 20);
    }

    @Test
    void theFileStopsGrowingWhileValueSizesDrift() {
        int[] means = {40, 3000, 200, 30_000, 900, 8, 12_000};
        SplittableRandom random = new SplittableRandom(1);
        Map<Integer, Integer> lengths = new HashMap<>();
        long[] sizes = new long[6];
        // The salt and the timing of housekeeping move the high-water mark, so both are fixed.
        StoreOptions replayable = new StoreOptions().housekeeping(false).random(new SplittableRandom(2)::nextLong);
        try (Store store = Store.open(file(), replayable);
                MirrorMap<Integer, byte[]> map =
                        MappedMap.over(store, Codecs.of(Integer.class), Codecs.of(byte[].class))) {
            for (int round = 0; round < sizes.length; round++) {
                for (int mean : means) {
                    // About 8 MiB are live in each phase, in as many keys as that takes.
                    int keys = Math.min(20_000, (8 << 20) / mean);
                    map.keySet().removeIf(key -> key >= keys);
                    lengths.keySet().removeIf(key -> key >= keys);
                    for (int key = 0; key < keys; key++) {
                        int length = mean / 2 + random.nextInt(mean);
                        map.set(key, filled(length, key));
                        lengths.put(key, length);
                    }
                    store.housekeep();
                }
                sizes[round] = map.statistics().fileBytes();
            }
            assertThat(map.size()).isEqualTo(lengths.size());
            lengths.forEach((key, length) ->
                    assertThat(Arrays.equals(map.get(key), filled(length, key))).isTrue());
        }
        assertThat(sizes[5])
                .as(Arrays.toString(sizes))
                .isLessThan(sizes[2] * 11 / 10)
                .isLessThan(40L << 20);
        assertThat(MirrorMap.verify(file()).problems()).isEmpty();
    }

    @Test
    void endlessFreshKeysReachASteadySize() {
        try (MirrorMap<Integer, byte[]> map = open()) {
            long early = 0;
            for (int key = 0; key < 400_000; key++) {
                map.set(key, filled(50, key));
                map.delete(key - 5000);
                early = key == 100_000 ? map.statistics().fileBytes() : early;
            }
            assertThat(map.size()).isEqualTo(5000);
            assertThat(map.statistics().fileBytes()).isLessThanOrEqualTo(early + (512 << 10));
        }
        assertThat(MirrorMap.verify(file()).problems()).isEmpty();
    }

    @Test
    void compactingGivesSpaceBackAndKeepsEveryEntry() throws IOException {
        long changes;
        try (MirrorMap<Integer, byte[]> map = open()) {
            for (int key = 0; key < 20_000; key++) {
                map.set(key, filled(key % 1000 == 0 ? 100_000 : 1000, key));
            }
            map.keySet().removeIf(key -> key % 100 != 0);
            changes = map.statistics().changes();
        }
        long before = Files.size(file());
        assertThat(MirrorMap.compact(file())).isGreaterThan(before / 2);
        assertThat(Files.size(file())).isLessThan(before / 3);
        assertThat(MirrorMap.verify(file())).matches(Verification::isSound).returns(200L, Verification::entries);
        try (MirrorMap<Integer, byte[]> map = open()) {
            assertThat(map.statistics().changes()).isEqualTo(changes);
            map.forEach((key, value) -> assertThat(value).isEqualTo(filled(key % 1000 == 0 ? 100_000 : 1000, key)));
        }
    }

    @Test
    void compactingRefusesAndNamesTheHolderWhileTheMapIsInUse() {
        try (MirrorMap<Integer, byte[]> map = open()) {
            map.set(1, filled(1, 1));
            assertThatThrownBy(() -> MirrorMap.compact(file()))
                    .isInstanceOf(MapFileException.class)
                    .hasMessageContaining("process " + ProcessHandle.current().pid());
            map.set(2, filled(1, 1));
        }
        try (MirrorMap<Integer, byte[]> reader =
                MirrorMap.builder(Integer.class, byte[].class).readOnly().open(file())) {
            assertThatThrownBy(() -> MirrorMap.compact(file())).hasMessageContaining("a read-only process");
            assertThat(reader.keySet()).containsExactlyInAnyOrder(1, 2);
        }
    }
}

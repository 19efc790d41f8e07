package io.mirrormap.survival;

import static io.mirrormap.file.Layout.FIRST_PAGE;
import static io.mirrormap.file.Layout.PAGE_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.file.FileInternals;
import io.mirrormap.file.Layout;
import io.mirrormap.file.StoreHook;
import io.mirrormap.store.StoreInternals;
import io.mirrormap.store.StoreInternals.Extent;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded runs of writes, reopenings, power losses and damage against a model. A failure replays from its seed. */
class PowerLossTest {
    private static final int SECTOR_BYTES = 512;
    private static final int EVENTS = 16;

    @TempDir
    Path folder;

    private SplittableRandom random;
    private Rig rig;
    private History history;
    /** The file at the last flush, and at instants since. The disk may hold any of them for any sector. */
    private final List<byte[]> unflushed = new ArrayList<>();
    /** The file at earlier flushes, which only a disk that lies can still hold. */
    private final List<byte[]> outdated = new ArrayList<>();

    static LongStream fewSeeds() {
        return LongStream.range(0, 12);
    }

    static LongStream manySeeds() {
        return LongStream.range(0, Long.getLong("damage.runs", 2000)).map(run -> run + Long.getLong("damage.seed", 12));
    }

    @BeforeEach
    void silenceLog() {
        Rig.silenceLog(true);
    }

    @AfterEach
    void closeAll() {
        StoreHook.install(null);
        Rig.silenceLog(false);
        rig.close();
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("fewSeeds")
    void keysKeepWhatWasFlushedAndNeverHoldWhatWasNotWritten(long seed) {
        random = new SplittableRandom(seed);
        rig = new Rig(folder.resolve("power.mirror")).open();
        if (seed % 2 == 1) {
            rig.joinCluster();
        }
        history = new History(rig, random);
        flushed();
        for (int event = 0; event < EVENTS; event++) {
            for (int burst = random.nextInt(4); burst >= 0; burst--) {
                writeAndWatch(1 + random.nextInt(random.nextBoolean() ? 10 : 120));
            }
            happen(random.nextInt(12));
            rig.assertMatchesLedger();
            Rig.assertSound(rig.store);
        }
    }

    @Tag("soak")
    @ParameterizedTest(name = "seed {0}")
    @MethodSource("manySeeds")
    void theSameHoldsForManySeeds(long seed) {
        keysKeepWhatWasFlushedAndNeverHoldWhatWasNotWritten(seed);
    }

    @Test
    void aWriteThatOnePowerLossHidDoesNotComeBackAtTheNext() {
        rig = new Rig(folder.resolve("power.mirror")).open();
        long large = CrashScene.KEYS[0];
        rig.put(large, 16_500);
        Extent extent = StoreInternals.extentOf(rig.store, Payloads.encode(large));
        byte[] older = Images.of(rig.path);
        rig.remove(large);
        Arrays.stream(CrashScene.KEYS).skip(1).forEach(key -> rig.put(key, 400));

        // The large entry is back, and the unused end of its block holds newer entries.
        byte[] disk = Images.of(rig.path);
        copy(older, disk, (int) extent.start(), (int) Layout.roundUp(extent.end() - extent.start(), SECTOR_BYTES));
        reboot(disk);
        assertThat(rig.map).containsKey(large);

        Arrays.stream(CrashScene.KEYS).forEach(rig::remove);
        rig.map.force();
        reboot(Images.of(rig.path));
        assertThat(rig.map.keySet()).isEmpty();
    }

    private void happen(int event) {
        switch (event) {
            case 0, 1 -> {
                rig.map.force();
                flushed();
            }
            case 2 -> {
                rig.leave();
                if (random.nextBoolean()) {
                    MirrorMap.compact(rig.path);
                    outdated.clear();
                    unflushed.clear();
                }
                rig.open();
                flushed();
            }
            case 3 -> {
                rig.close();
                rig.open();
            }
            case 4, 5 -> sufferDamage();
            case 6 -> sufferALyingDisk();
            default -> losePower();
        }
    }

    /** The kernel writes pages back at any instant, also in the middle of a write. */
    private void writeAndWatch(int writes) {
        Thread writer = Thread.currentThread();
        int[] storesLeft = {random.nextInt(writes * 20)};
        StoreHook.install(() -> {
            if (Thread.currentThread() == writer && storesLeft[0]-- == 0) {
                unflushed.add(Images.of(rig.path));
            }
        });
        history.write(writes);
        StoreHook.install(null);
        unflushed.add(Images.of(rig.path));
    }

    private void flushed() {
        history.forced();
        unflushed.stream().limit(1).forEach(outdated::add);
        unflushed.clear();
        unflushed.add(Images.of(rig.path));
    }

    private void losePower() {
        int unit = random.nextBoolean() ? PAGE_BYTES : SECTOR_BYTES;
        int turnOneIn = random.nextBoolean() ? 1 : 8;
        byte[] disk = new byte[pick(unflushed).length];
        byte[] source = pick(unflushed);
        for (int at = 0; at < disk.length; at += unit) {
            source = random.nextInt(turnOneIn) == 0 ? pick(unflushed) : source;
            copy(source, disk, at, unit);
        }
        reboot(disk);
        history.assertSurvivedPowerLoss();
        flushed();
    }

    private void sufferALyingDisk() {
        byte[] disk = Images.of(rig.path);
        for (int at = FileInternals.statePage(); at < disk.length && !outdated.isEmpty(); at += PAGE_BYTES) {
            if (random.nextInt(4) == 0) {
                copy(pick(outdated), disk, at, PAGE_BYTES);
            }
        }
        reboot(disk);
        history.assertSurvivedDamage(Set.of());
        flushed();
    }

    /** Zeroes and scrambles pages and sectors, cuts the tail, and expects every entry that was not hit to stay. */
    private void sufferDamage() {
        Map<Long, Extent> spared = new HashMap<>();
        for (long key : History.KEYS) {
            spared.put(key, StoreInternals.extentOf(rig.store, Payloads.encode(key)));
        }
        int used = (int) rig.store.statistics().fileBytes();
        byte[] before = Images.of(rig.path);
        byte[] disk = before.clone();
        for (int hits = random.nextInt(30); hits >= 0; hits--) {
            int unit = random.nextBoolean() ? PAGE_BYTES : SECTOR_BYTES;
            int at = placeOfAHit(used) & -unit;
            byte[] junk = new byte[unit];
            if (random.nextBoolean()) {
                random.nextBytes(junk);
            }
            System.arraycopy(junk, 0, disk, at, unit);
        }
        byte[] cut = random.nextInt(3) == 0 ? Arrays.copyOf(disk, random.nextInt(FIRST_PAGE / 2, used)) : disk;
        spared.values().removeIf(extent -> extent != null && !isAlike(before, cut, extent));
        reboot(cut);
        history.assertSurvivedDamage(spared.keySet());
        assertThat(rig.salvageId()).isNotZero();
        flushed();
    }

    private int placeOfAHit(int used) {
        // The state, the first segments' headers, their free lists, and the page table.
        int[] tables = {FileInternals.statePage(), 80 << 10, 84 << 10, 244 << 10, 324 << 10, 724 << 10, 1236 << 10};
        return random.nextInt(4) == 0
                ? tables[random.nextInt(tables.length)] + random.nextInt(2 * SECTOR_BYTES)
                : random.nextInt(FIRST_PAGE, random.nextBoolean() ? used : FIRST_PAGE + 40 * PAGE_BYTES);
    }

    private static boolean isAlike(byte[] one, byte[] other, Extent extent) {
        int start = (int) extent.start();
        int end = (int) extent.end();
        return end <= other.length && Arrays.equals(one, start, end, other, start, end);
    }

    private void reboot(byte[] disk) {
        rig.close();
        Images.restore(rig.path, disk);
        rig.bootId++;
        rig.open();
    }

    private byte[] pick(List<byte[]> images) {
        return images.get(random.nextInt(images.size()));
    }

    /** A part that the file did not have yet reads as zeros. */
    private static void copy(byte[] from, byte[] to, int at, int length) {
        if (at < from.length) {
            System.arraycopy(from, at, to, at, length);
        } else {
            Arrays.fill(to, at, at + length, (byte) 0);
        }
    }
}

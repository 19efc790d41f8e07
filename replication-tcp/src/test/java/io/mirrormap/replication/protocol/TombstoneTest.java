package io.mirrormap.replication.protocol;

import static io.mirrormap.replication.protocol.SimClock.MILLISECOND;
import static io.mirrormap.replication.protocol.SimClock.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.store.Replacements;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class TombstoneTest extends Scenario {
    private static final long HOUR_MICROS = 3_600_000_000L;

    @Test
    void deletedKeyStaysDeletedWhenAnOfflinePeerReturns() {
        cluster.startAll();
        one.put("a", "1");
        cluster.settle();
        three.shutDown();
        one.remove("a");
        clock.run(600 * SECOND);
        assertThat(two.store.statistics().tombstones()).isEqualTo(1);

        cluster.startAll().awaitPurge();
        assertThat(three.entry("a")).isNull();
    }

    @Test
    void endlessChurnOfFreshKeysKeepsFewTombstonesAndASteadyFileSize() {
        cluster.startAll();
        long most = 0;
        long halfwayBytes = 0;
        for (int i = 0; i < 6000; i++) {
            // Keys so long that their tombstones would soon outgrow the file.
            String key = i + "k".repeat(1000);
            one.put(key, "v");
            one.remove(key);
            halfwayBytes = i == 3000 ? two.store.statistics().fileBytes() : halfwayBytes;
            clock.run(5 * MILLISECOND);
            most = i % 100 == 0 ? Math.max(most, two.store.statistics().tombstones()) : most;
        }

        assertThat(most).as("at 200 removes a second").isBetween(100L, 1000L);
        assertThat(two.store.statistics().fileBytes()).isLessThanOrEqualTo(halfwayBytes + (1 << 20));
    }

    @Test
    void expiredEntryIsKeptUntilTheSlowestClockHasPassedIt() {
        three.skewMicros = -HOUR_MICROS;
        cluster.startAll();
        one.write("a", "1", one.epochMicros() + 1_000_000);
        clock.run(2 * SECOND);
        one.store.housekeep();
        clock.run(30 * SECOND);

        assertThat(three.get("a")).isEqualTo("1");
        assertThat(one.store.statistics().tombstones()).isEqualTo(1);
        three.skewMicros = 0;
        cluster.awaitPurge();
    }

    @Test
    void wipedHostWithASlowClockWritesPastPurgedTombstones() {
        cluster.startAll();
        one.remove("a");
        long removedAt = one.entry("a").stamp();
        cluster.awaitPurge();
        three.wipe();
        three.skewMicros = -HOUR_MICROS;
        cluster.startAll();
        three.put("a", "again");

        assertThat(three.entry("a").stamp()).isGreaterThan(removedAt);
    }

    @Test
    void freshFileThatWasFilledByAStaleOneIsSetAsideToo() {
        SimDisk.Image old = copyThenDeleteAndPurge(two);
        two.restore(old, false);
        three.wipe();
        network.separate(1, 2);
        network.separate(1, 3);
        two.start();
        three.start();
        cluster.await("the deleted key spreads", () -> three.get("deleted") != null);
        network.heal();
        cluster.settle();

        assertThat(one.contents()).containsOnlyKeys("kept");
        assertThat(one.setAsides).isZero();
        assertThat(three.setAsides).isPositive();
    }

    @Test
    void dataIsKeptWhenEveryHostIsRestoredFromBackupsOfDifferentAges() {
        SimDisk.Image oldest = copyThenDeleteAndPurge(one);
        Path backup = cluster.folder.resolve("backup");
        Replacements.backup(two.store, backup);
        three.put("late", "1");
        SimDisk.Image newest = SimDisk.read(three.file);
        one.restore(oldest, true);
        two.restore(SimDisk.read(backup), false);
        three.restore(newest, false);
        cluster.startAll();

        assertThat(one.contents()).containsOnlyKeys("kept", "late");
        assertThat(List.of(one.setAsides, two.setAsides, three.setAsides)).containsExactly(1, 0, 0);
    }

    @Test
    void retiredHostFreesTombstonesAndItsFileIsSetAsideWhenItReturns() {
        cluster.startAll();
        one.put("a", "1");
        cluster.settle();
        three.shutDown();
        one.remove("a");
        restartWith(1, 2);
        cluster.awaitPurge();
        restartWith(1, 2, 3);
        cluster.settle();

        assertThat(three.setAsides).isEqualTo(1);
        assertThat(three.contents()).isEmpty();
    }

    @Test
    void hostBackFromRetirementGetsEverythingFromTheFirstPeerThatItMeets() {
        cluster.startAll();
        one.put("a", "old");
        cluster.settle();
        three.shutDown();
        restartWith(1, 2);
        two.put("a", "new");
        cluster.settle();
        two.shutDown();

        one.stopNode();
        cluster.members = new int[] {1, 2, 3};
        one.start();
        // The file now lists host 3 again, and must still know that it was away.
        one.kill(false);
        one.start();
        three.start();
        cluster.await("host 3 calls host 1 live", () -> three.isLiveWith(1));
        assertThat(three.get("a")).isEqualTo("new");
        assertThat(three.setAsides).isZero();

        cluster.startAll();
        one.stopNode();
        cluster.startAll();
        assertThat(one.map.count(3, Counter.FIRST_COPIES)).as("only once").isZero();
    }

    @Test
    void hostThatRanAloneByMistakeCannotSetTheOthersAside() {
        cluster.startAll();
        three.stopNode();
        one.put("precious", "1");
        cluster.members = new int[] {3};
        three.start();
        three.remove("a");
        cluster.awaitPurge();
        restartWith(1, 2, 3);
        clock.run(10 * SECOND);

        assertThat(one.setAsides + two.setAsides).isZero();
        assertThat(two.get("precious")).isEqualTo("1");
        assertThat(one.map.problem()).contains("not clear whose data should stay");
    }

    private SimDisk.Image copyThenDeleteAndPurge(SimHost host) {
        cluster.startAll();
        one.put("kept", "1");
        one.put("deleted", "1");
        cluster.settle();
        SimDisk.Image image = SimDisk.read(host.file);
        one.remove("deleted");
        cluster.awaitPurge();
        return image;
    }

    private void restartWith(int... members) {
        cluster.hosts.values().forEach(SimHost::stopNode);
        cluster.members = members;
        cluster.memberHosts().forEach(SimHost::start);
    }
}

package io.mirrormap.replication.protocol;

import static io.mirrormap.replication.protocol.SimClock.MILLISECOND;
import static io.mirrormap.replication.protocol.SimClock.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.Acknowledgement;
import io.mirrormap.store.PeerState;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class StreamTest extends Scenario {
    @Test
    void writeArrivesWithoutWaitingForAnyTimerAndIsNotEchoed() {
        cluster.startAll();
        one.put("a", "1");
        clock.run(MILLISECOND);

        assertThat(two.get("a")).isEqualTo("1");
        assertThat(one.map.lag(2)).isZero();
        assertThat(one.map.count(2, Counter.ACKNOWLEDGEMENTS)).isEqualTo(1);
        clock.run(5 * SECOND);
        assertThat(two.map.count(1, Counter.SENT) + two.map.count(3, Counter.SENT))
                .isZero();
        assertThat(two.map.lag(1) + two.map.lag(3)).isZero();
    }

    @Test
    void writesThatNobodyAwaitsArriveAtOnceAndShareAnAcknowledgement() {
        cluster.startAll();
        long tally = two.map.record(1).tallySent();

        for (int i = 0; i < 9; i++) {
            one.put("key" + i, "1");
            clock.run(MILLISECOND);
            assertThat(two.get("key" + i)).isEqualTo("1");
        }
        assertThat(one.map.lag(2)).isEqualTo(8);
        clock.run(3 * MILLISECOND);

        assertThat(one.map.lag(2)).isZero();
        assertThat(two.map.record(1).tallySent() - tally).as("frames").isEqualTo(2);
    }

    @Test
    void awaitedWriteIsAcknowledgedAtOnceAmongOthers() {
        holdAnAcknowledgementBack();

        one.store.acknowledgements().checkPossible(Acknowledgement.ALL, false);
        one.put("awaited", "1");
        clock.run(MILLISECOND);

        assertThat(one.map.lag(2) + one.map.lag(3)).isZero();
    }

    @Test
    void eachLevelIsMetByJustEnoughHosts() {
        cluster.members = new int[] {1, 2, 3, 4, 5, 6};
        one.start();
        long sequence = one.put("a", "1");
        List<Acknowledgement> levels = List.of(
                Acknowledgement.ASYNC,
                Acknowledgement.ONE,
                Acknowledgement.quorum(3),
                Acknowledgement.QUORUM,
                Acknowledgement.quorum(5),
                Acknowledgement.ALL);

        for (int hosts = 1; hosts <= levels.size(); hosts++) {
            cluster.host(hosts).start();
            clock.run(2 * SECOND);

            assertThat(levels)
                    .filteredOn(level -> one.store.acknowledgements().await(SimHost.segmentOf("a"), sequence, level, 0))
                    .isEqualTo(levels.subList(0, hosts));
        }
    }

    @Test
    void overwriteOfAWriteWhoseAcknowledgementWasHeldBackIsNoConflict() {
        holdAnAcknowledgementBack();

        two.put("held", "2");
        clock.run(MILLISECOND);

        assertThat(one.get("held")).isEqualTo("2");
        assertThat(one.map.count(2, Counter.CONFLICTS)).isZero();
    }

    @Test
    void hostThatStopsFirstAcknowledgesAllThatItHas() {
        holdAnAcknowledgementBack();

        two.shutDown();
        clock.run(MILLISECOND);

        assertThat(one.map.lag(2)).isZero();
    }

    private void holdAnAcknowledgementBack() {
        cluster.startAll();
        for (String key : List.of("timed", "held")) {
            one.put(key, "1");
            clock.run(MILLISECOND);
        }
        assertThat(one.map.lag(2)).isEqualTo(1);
    }

    @Test
    void millionWritesToOneKeyReachAnAbsentPeerAsOneEntry() {
        cluster.startAll();
        fill(one, 100);
        cluster.settle();
        clock.run(SECOND);
        two.shutDown();
        for (int i = 0; i < 1_000_000; i++) {
            one.put("hot", Integer.toString(i));
        }
        cluster.startAll();

        assertThat(two.get("hot")).isEqualTo("999999");
        assertThat(two.map.count(1, Counter.RECEIVED)).isEqualTo(1);
    }

    @Test
    void entryThatReplacesAnOwedOneInheritsItsDebt() {
        cluster.startAll();
        three.shutDown();
        one.put("a", "first");
        clock.run(SECOND);
        two.put("a", "second");
        clock.run(SECOND);
        two.kill(false);
        three.start();

        cluster.await("host 1 passes on host 2's write", () -> "second".equals(three.get("a")));
    }

    @Test
    void firstCopyDoesNotStarveFreshWrites() {
        tune(settings -> settings.peerBytesPerSecond(200_000));
        one.start();
        fill(one, 20_000);
        two.start();
        cluster.await("the copy begins", () -> two.store.statistics().entries() > 0);

        for (int i = 0; i < 50; i++) {
            one.put("fresh" + i, "now");
            clock.run(30 * MILLISECOND);
            assertThat(two.get("fresh" + i)).isEqualTo("now");
        }
        assertThat(one.map.state(2)).isEqualTo(PeerState.CATCHING_UP);
        cluster.await("the copy ends", () -> one.isLiveWith(2));
        assertThat(two.contents()).isEqualTo(one.contents());
    }

    @Test
    void firstCopyLeavesOutNoKeyThatAThirdHostRewritesMeanwhile() {
        network.windowBytes = 4096;
        one.start();
        three.start();
        fill(three, 2000);
        cluster.await("host 1 has all", () -> three.isLiveWith(1) && three.map.lag(1) == 0);
        network.separate(2, 3);
        two.start();
        clock.runUntil(SECOND, SimClock.MICROSECOND, () -> one.map.state(2) == PeerState.CATCHING_UP);
        network.stall(1, 2);

        fill(three, 2000);
        cluster.await("host 1 has the rewrites", () -> three.map.lag(1) == 0);
        network.heal(1, 2);

        cluster.await("the copy ends", () -> two.isLiveWith(1));
        assertThat(two.store.statistics().entries()).isEqualTo(2000);
    }

    @Test
    void smallWritesOvertakeALargeValueInItsOwnSegmentButAreNotAcknowledgedPastIt() {
        tune(settings -> settings.peerBytesPerSecond(1_000_000));
        cluster.startAll();
        String large = "0123456789".repeat(300_000);
        one.put("large", large);
        clock.run(SECOND);
        one.put(neighbourOf("large"), "small");
        clock.run(30 * MILLISECOND);

        assertThat(two.get(neighbourOf("large"))).isEqualTo("small");
        assertThat(two.get("large")).isNull();
        assertThat(one.map.lag(2)).isEqualTo(2);
        cluster.await("all is acknowledged", one.engine::isDrained);
        assertThat(large.equals(two.get("large"))).isTrue();
    }

    @Test
    void largeValueReplacedInFlightIsNeverMixedWithItsSuccessor() {
        tune(settings -> settings.peerBytesPerSecond(1_000_000));
        cluster.startAll();
        for (String letter : List.of("a", "b", "c")) {
            one.put("large", letter.repeat(1_000_000));
            clock.run(400 * MILLISECOND);
        }
        cluster.await("all is acknowledged", one.engine::isDrained);

        assertThat("c".repeat(1_000_000).equals(two.get("large"))).isTrue();
        assertThat(two.map.count(1, Counter.APPLIED)).isLessThan(3);
    }

    @Test
    void largeValueThatIsRewrittenFasterThanTheLinkKeepsArrivingAndHoldsUpNoPurge() {
        tune(settings -> settings.peerBytesPerSecond(1_000_000));
        cluster.startAll();
        one.put("large", "?".repeat(300_000));
        long removal = one.remove(neighbourOf("large"));
        Set<Character> arrived = new HashSet<>();
        for (int i = 0; i < 200; i++) {
            one.put("large", String.valueOf((char) i).repeat(300_000));
            clock.run(50 * MILLISECOND);
            String value = two.get("large");
            if (value != null) {
                assertThat(value.equals(value.substring(0, 1).repeat(300_000))).isTrue();
                arrived.add(value.charAt(0));
            }
        }

        assertThat(arrived).as("the link has room for 33").hasSizeGreaterThan(20);
        assertThat(one.store.peer(2).acknowledged(SimHost.segmentOf("large"))).isGreaterThan(removal + 150);
        assertThat(cluster.tombstones()).isZero();
        cluster.settle();
        assertThat(cluster.folder).isDirectoryNotContaining("glob:**.snapshot*");
    }

    @Test
    void largeValueThatIsRemovedWhileItsSnapshotTravelsStaysDeleted() {
        tune(settings -> settings.peerBytesPerSecond(50_000));
        cluster.startAll();
        for (String letter : List.of("a", "b")) {
            one.put("large", letter.repeat(1_000_000));
            clock.run(SECOND);
        }
        three.remove("large");
        clock.run(40 * SECOND);

        assertThat(two.map.count(1, Counter.RECEIVED_BYTES)).isGreaterThan(1_000_000);
        assertThat(cluster.memberHosts()).allMatch(host -> host.entry("large") == null);
    }

    @Test
    void hostThatNeverWritesSendsOnlyItsFirstCopiesAndTombstones() {
        one.start();
        two.start();
        for (int i = 0; i < 1000; i++) {
            one.put("key" + i, "written while the link comes up");
            clock.run(MILLISECOND);
        }
        cluster.startAll();
        assertThat(two.map.count(1, Counter.SENT)).isZero();
        assertThat(two.map.count(3, Counter.SENT)).isEqualTo(1000);

        long copied = three.map.count(1, Counter.SENT);
        for (int i = 0; i < 1000; i++) {
            one.remove("key" + i);
        }
        cluster.awaitPurge();
        assertThat(three.map.count(1, Counter.SENT) - copied).isEqualTo(1000);
        assertThat(one.map.count(2, Counter.IGNORED)).isEqualTo(1000);
    }

    @Test
    void longestKeyWithTheLongestWholeValueFitsInAFrameBehindAFullBatch() {
        cluster.startAll();
        fill(one, 3000);
        for (char letter = 'a'; letter < 'i'; letter++) {
            one.put(String.valueOf(letter).repeat(128 * 1024 - 1), "v".repeat(Wire.WHOLE_VALUE_BYTES + letter % 2));
        }
        cluster.settle();

        assertThat(two.refusals).isEmpty();
        assertThat(two.store.statistics().entries()).isEqualTo(3008);
    }

    @Test
    void pausedSiblingDelaysOnlyItsSegment() {
        cluster.startAll();
        two.pauseSibling("held");
        one.put("held", "1");
        one.put("free", "2");
        long cycles = two.cycles;
        clock.run(10 * SECOND);

        assertThat(two.get("free")).isEqualTo("2");
        assertThat(one.map.lag(2)).isEqualTo(1);
        assertThat(two.cycles - cycles).as("it polls, and does not spin").isLessThan(3000);
        two.resumeSibling();
        clock.run(300 * MILLISECOND);
        assertThat(two.get("held")).isEqualTo("1");
    }

    @Test
    void stalledPeerDelaysNoOtherAndIsGivenUp() {
        cluster.startAll();
        network.stall(1, 3);
        fill(one, 20_000);
        clock.run(100 * MILLISECOND);

        assertThat(two.store.statistics().entries()).isEqualTo(20_000);
        assertThat(one.map.count(3, Counter.SENT_BYTES)).isLessThan(network.windowBytes + Wire.MAX_FRAME_BYTES);
        cluster.await("both ends notice", () -> !one.engine.isConnected(3) && !three.engine.isConnected(1));
    }

    @Test
    void conflictShowsBothHostsTheLosingValueAndAnOrdinaryOverwriteIsNone() {
        cluster.startAll();
        List<String> heard = new ArrayList<>();
        for (SimHost host : List.of(one, two)) {
            host.map.conflictListener(
                    (peer, winner, loser) -> heard.add(host.id + ": " + (char) winner.array()[winner.valueOffset()]
                            + " beat " + (char) loser.array()[loser.valueOffset()]));
        }
        one.put("tie", "A");
        two.put("tie", "B");
        clock.run(SECOND);
        two.put("tie", "C");
        clock.run(SECOND);

        assertThat(heard).containsExactlyInAnyOrder("1: A beat B", "2: A beat B");
        assertThat(one.map.count(2, Counter.CONFLICTS)).isEqualTo(1);
    }

    @Test
    void writeThatFollowsAFloodWaitsForNoMoreThanTheGathering() {
        cluster.startAll();
        fill(one, 300);
        clock.run(100 * SimClock.MICROSECOND);
        one.put("last", "1");
        clock.run(MILLISECOND);

        assertThat(two.get("last")).isEqualTo("1");
    }

    @Test
    void idleNodeHardlyWakes() {
        cluster.tuning = settings -> settings;
        cluster.startAll();
        fill(one, 1000);
        cluster.settle();
        long cycles = one.cycles;
        clock.run(60 * SECOND);

        assertThat((one.cycles - cycles) / 60).as("duty cycles a second").isLessThan(25);
    }

    @Test
    void clockThatIsFarOffIsMeasured() {
        two.skewMicros = 3_600_000_000L;
        cluster.startAll();

        assertThat(one.engine.clockSkewMicros(2)).isBetween(3_599_999_000L, 3_600_001_000L);
        assertThat(one.engine.clockSkewMicros(3)).isBetween(-1000L, 1000L);
    }
}

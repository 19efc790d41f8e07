package io.mirrormap.replication.protocol;

import static io.mirrormap.replication.protocol.SimClock.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RepairTest extends Scenario {
    @Test
    void verifyReportsADifferenceAndLeavesIt() {
        diverge();
        List<RepairResult> results = finish(two.engine.repair(RepairMode.VERIFY));

        assertThat(results)
                .containsExactly(
                        new RepairResult("fx", 1, 0, 0, 0, "the peer is not connected"),
                        new RepairResult("fx", 3, 1, 0, 0, ""));
        assertThat(three.get("orphan")).isNull();
    }

    @Test
    void incrementalRepairAskedForByAGuestSendsLittleMoreThanWhatDiffers() {
        diverge();
        SimHost guest = cluster.host(0);
        guest.start();
        cluster.await("the guest connects", () -> guest.engine.isConnected(3));
        RepairResult result =
                finish(guest.engine.requestRepair(3, RepairMode.INCREMENTAL)).get(1);

        assertThat(three.get("orphan")).isEqualTo("1");
        assertThat(result.differingSegments()).isEqualTo(1);
        assertThat(result.entriesReceived()).isBetween(1L, 5L);
        assertThat(three.map.count(2, Counter.REPAIRED)).isEqualTo(1);
    }

    @Test
    void fullRepairSendsEverythingBothWays() {
        diverge();
        RepairResult result = finish(three.engine.repair(RepairMode.FULL)).get(1);

        assertThat(result).isEqualTo(new RepairResult("fx", 2, 1, 2001, 2001, ""));
    }

    @Test
    void repairThatMeetsALockedSegmentSaysSo() {
        diverge();
        three.pauseSibling("orphan");

        assertThat(finish(two.engine.repair(RepairMode.INCREMENTAL)).get(1).problem())
                .contains("may be missing");
    }

    @Test
    void repairEndsWithAProblemWhenItsLinkCloses() {
        diverge();
        CompletableFuture<List<RepairResult>> repair = two.engine.repair(RepairMode.FULL);
        three.kill(false);

        assertThat(finish(repair).get(1).problem()).startsWith("the link closed");
    }

    @Test
    void backgroundDigestsMendOtherSegmentsWhileOneIsStuckSinceTheLinkCameUp() {
        cluster.tuning = settings -> settings;
        diverge();
        three.stopNode();
        two.put("held", "1");
        three.pauseSibling("held");
        three.start();

        cluster.await("the dead writer's entry arrives", () -> three.get("orphan") != null);
        assertThat(three.get("held")).isNull();
    }

    @Test
    void backgroundDigestsSendNoEntriesWhenAllIsEqual() {
        cluster.tuning = settings -> settings;
        cluster.startAll();
        fill(one, 10_000);
        cluster.await("two comparisons end", () -> one.map.count(2, Counter.COMPARISONS) == 2);

        assertThat(one.map.count(2, Counter.SENT)).isEqualTo(10_000);
        assertThat(two.map.count(1, Counter.SENT)).isZero();
    }

    @Test
    void damagedEntryIsFetchedAgainFromAPeer() throws IOException {
        cluster.tuning = settings -> settings;
        cluster.startAll();
        one.put("a", "precious value");
        cluster.settle();
        damage(two, "precious value");

        cluster.await(
                "it is mended", () -> two.map.count(1, Counter.REPAIRED) + two.map.count(3, Counter.REPAIRED) > 0);
        assertThat(two.get("a")).isEqualTo("precious value");
    }

    @Test
    void entryDamagedBeforeItIsSentReachesNoPeerAndHoldsNothingUp() throws IOException {
        cluster.startAll();
        one.put("a", "precious value");
        damage(one, "precious value");
        one.put(neighbourOf("a"), "sound");
        cluster.await("all is acknowledged", one.engine::isDrained);

        assertThat(two.contents()).containsOnlyKeys(neighbourOf("a"));
        assertThat(two.refusals).isEmpty();
    }

    @Test
    void pacerRestsInProportionToItsWork() {
        Context context = new Context(new EngineSettings("sim", 1, 1).digestCpuShare(0.01), one, one, Set.of());
        long startNs = one.nanoTime();
        clock.run(MILLISECOND);
        context.digestPacer.charge(context, startNs, 512);

        clock.run(98 * MILLISECOND);
        context.beginCycle();
        assertThat(context.digestPacer.isRested(context)).isFalse();
        assertThat(context.sleepNs()).isBetween(MILLISECOND - 10, MILLISECOND);
    }

    private static void damage(SimHost host, String value) throws IOException {
        int position = Files.readString(host.file, StandardCharsets.ISO_8859_1).indexOf(value);
        try (FileChannel channel = FileChannel.open(host.file, StandardOpenOption.WRITE)) {
            channel.write(ByteBuffer.wrap(new byte[] {'?'}), position);
        }
    }

    /** Host 1 dies for good, having told only host 2 of its last write. */
    private void diverge() {
        cluster.startAll();
        fill(one, 2000);
        cluster.settle();
        network.stall(1, 3);
        one.put("orphan", "1");
        clock.run(10 * MILLISECOND);
        one.kill(false);
        clock.run(10 * MILLISECOND);
    }

    private <T> T finish(CompletableFuture<T> future) {
        cluster.hosts.values().forEach(SimHost::wake);
        cluster.await("the repair ends", future::isDone);
        return future.join();
    }
}

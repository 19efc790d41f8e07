package io.mirrormap.partition.slot;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.partition.Migration;
import io.mirrormap.partition.request.Reply;
import io.mirrormap.partition.request.Reply.Status;
import io.mirrormap.partition.table.Command;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules of one slot, with each message and each table delivered when the test says so. */
class SlotsTest {
    @TempDir
    Path folder;

    private Bench bench;

    @AfterEach
    void close() {
        bench.close();
    }

    @Test
    void neitherAWriteNorAReadOfItReturnsBeforeTheBackupHasIt() {
        bench = new Bench(folder, 2);
        bench.hold(1, 2);
        List<Reply> write = bench.put(1, 1, "k", "new");
        List<Reply> read = bench.get(1, "k");
        assertThat(write).isEmpty();
        assertThat(read).isEmpty();
        assertThat(bench.readLocally(1, "k")).isEqualTo(Bench.ASKS);

        bench.release(1, 2);
        assertThat(write).extracting(Reply::status).containsExactly(Status.DONE);
        assertThat(read).extracting(Bench::text).containsExactly("new");
        assertThat(bench.readLocally(1, "k")).isEqualTo("new");
    }

    @Test
    void aWeakerAcknowledgementWaitsForJustThatManyBackups() {
        bench = new Bench(folder, 3);
        List.of(2, 3).forEach(backup -> bench.hold(1, backup));
        List<Reply> all = bench.put(1, 1, "all", "new");
        bench.awaitBackups(1);
        List<Reply> one = bench.put(1, 2, "one", "new");
        bench.awaitBackups(0);
        assertThat(bench.put(1, 3, "async", "new")).extracting(Reply::status).containsExactly(Status.DONE);
        assertThat(one).isEmpty();

        bench.release(1, 3);
        assertThat(one).extracting(Reply::status).containsExactly(Status.DONE);
        assertThat(all).isEmpty();
    }

    @Test
    void aWriteGoesOnWithoutASilentBackupOnlyOnceThatIsRecordedAndTheBackupIsMendedOnItsReturn() {
        bench = new Bench(folder, 3);
        List<String> logged = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger(OutOfSyncLog.class.getName());
        log.setFilter(line -> logged.add(line.getMessage()));
        bench.hold(1, 2);
        List<Reply> write = bench.put(1, 1, "k", "new");
        assertThat(write).isEmpty();

        bench.commit(new Command.Down(2, bench.lifeOf(2)));
        bench.run();
        log.setFilter(null);
        assertThat(bench.owners().inSync()).containsExactly(1, 3);
        assertThat(write).extracting(Reply::status).containsExactly(Status.DONE);
        assertThat(logged).anyMatch(line -> line.startsWith("host 2 is out of sync"));
        assertThat(bench.entries(2)).isZero();

        bench.restart(2);
        bench.runUntil(() -> bench.owners().inSync().contains(2));
        assertThat(bench.entries(2)).isOne();
    }

    @Test
    void aCallerThatIsTheOnlyBackupIsAnsweredAsSoonAsItHasTheWrite() {
        bench = new Bench(folder, 2);
        bench.hold(2, 1);
        assertThat(bench.putFrom(3, "other", "new")).isEmpty();
        assertThat(bench.putFrom(2, "k", "new")).extracting(Reply::status).containsExactly(Status.DONE);
        assertThat(bench.readLocally(1, "k")).isEqualTo(Bench.ASKS);

        bench.failOver(1);
        assertThat(bench.readLocally(2, "k")).isEqualTo("new");
    }

    @Test
    void anEarlyReplyCountsForNothingWhereItsWriteWasRefused() {
        bench = new Bench(folder, 2);
        bench.hold(1, 2);
        List<Reply> late = bench.putFrom(2, "k", "late");
        bench.failOver(1);
        bench.release(1, 2);

        assertThat(late).extracting(Reply::status).containsExactly(Status.INTERRUPTED);
        assertThat(bench.readLocally(2, "k")).isNull();
    }

    @Test
    void aCallerThatIsOneOfTwoBackupsWaitsForTheOther() {
        bench = new Bench(folder, 3);
        bench.hold(1, 3);
        List<Reply> write = bench.putFrom(2, "k", "new");
        assertThat(write).isEmpty();

        bench.release(1, 3);
        assertThat(write).extracting(Reply::status).containsExactly(Status.DONE);
    }

    @Test
    void aHostThatStopsCleanlyServesNothingMoreAndFreesItsSuccessorFromTheLease() {
        bench = new Bench(folder, 2);
        bench.put(1, 1, "k", "kept");
        assertThat(bench.promisedUntilNs(2, 1)).isPositive();

        bench.sayFarewell(1);
        assertThat(bench.readLocally(1, "k")).isEqualTo(Bench.ASKS);
        assertThat(bench.promisedUntilNs(2, 1)).isZero();
        assertThat(bench.promisedUntilNs(2, 3)).isPositive();
    }

    @Test
    void aLostVerdictOnAFinishedCopyNeverEmptiesIt() {
        bench = new Bench(folder, 1);
        for (int i = 0; i < 25; i++) {
            bench.put(1, i, "k" + i, "v" + i);
        }
        List<Long> heldByTarget = new ArrayList<>();
        bench.onMigration(move -> {
            if (heldByTarget.isEmpty() && move.stage() == Migration.Stage.VERIFY) {
                bench.plant(move.target(), "k0");
                bench.hold(move.target(), 1);
            }
            if (!heldByTarget.isEmpty() || move.stage() == Migration.Stage.VERIFY) {
                heldByTarget.add(bench.entries(move.target()));
            }
        });
        bench.commit(new Command.Drain(1));
        bench.run();
        int target = bench.migrations.get(0).target();
        bench.breakLink(1, target);
        bench.runUntil(() -> bench.owners().primary() == target && "v0".equals(bench.readLocally(target, "k0")));

        assertThat(heldByTarget).hasSizeGreaterThan(3).containsOnly(25L);
    }

    @Test
    void retriesAfterAFailoverAreAppliedOnceThoughLatestOnlySkippedTheirValues() {
        bench = new Bench(folder, 2);
        bench.put(1, 1, "k", "first");
        bench.hold(2, 1);
        bench.submitPut(1, 2, "k", "second", false);
        bench.put(1, 3, "k", "third");
        bench.failOver(1);

        assertThat(bench.retryPut(2, 2, "k", "second")).extracting(Bench::text).containsExactly("first");
        assertThat(bench.retryPut(2, 3, "k", "third")).extracting(Bench::text).containsExactly("second");
        assertThat(bench.readLocally(2, "k")).isEqualTo("third");
    }

    @Test
    void aRetryWhoseReceiptWasLostInARestartIsNotAppliedAgain() {
        bench = new Bench(folder, 1);
        bench.put(1, 1, "k", "first");
        bench.put(1, 2, "k", "second");
        bench.restart(1);
        assertThat(bench.retryPut(1, 1, "k", "first")).extracting(Reply::status).containsExactly(Status.UNKNOWN);
        assertThat(bench.readLocally(1, "k")).isEqualTo("second");
    }

    @Test
    void aDelayedFirstAttemptIsNotAppliedAfterTheSecondReportedFailure() {
        bench = new Bench(folder, 2);
        bench.put(1, 1, "k", "taken");
        assertThat(bench.putIfAbsent(1, 2, 2, "k", "mine"))
                .extracting(Reply::status)
                .containsExactly(Status.NOT_DONE);
        bench.remove(1, 3, "k");
        bench.putIfAbsent(1, 2, 1, "k", "mine");
        assertThat(bench.readLocally(1, "k")).isNull();
    }

    @Test
    void aDeposedPrimaryCanNeitherReadOnceItsSuccessorServesNorGetALateWriteThrough() {
        bench = new Bench(folder, 2);
        bench.put(1, 1, "k", "old");
        bench.hold(1, 2);
        List<Reply> late = bench.put(1, 2, "k", "late");
        bench.put(1, 3, "other", "late");
        assertThat(bench.readLocally(1, "untouched")).isNull();

        bench.failOver(1);
        assertThat(bench.readLocally(1, "untouched")).isEqualTo(Bench.ASKS);

        bench.put(2, 4, "k", "new");
        bench.release(1, 2);
        assertThat(late).noneMatch(reply -> reply.status() == Status.DONE);
        assertThat(bench.readLocally(1, "untouched")).isEqualTo(Bench.ASKS);
        assertThat(bench.readLocally(2, "k")).isEqualTo("new");
        assertThat(bench.readLocally(2, "other")).isNull();
    }

    @Test
    void aPrimaryThatIsCutOffLeavesItsBackupsInSync() {
        bench = new Bench(folder, 2);
        List.of(2, 3).forEach(other -> bench.hold(other, 1));
        List<Reply> write = bench.put(1, 1, "k", "new");
        bench.runUntil(() -> !write.isEmpty());
        assertThat(write).extracting(Reply::status).containsExactly(Status.INTERRUPTED);
        assertThat(bench.owners().inSync()).containsExactly(1, 2);
    }

    @Test
    void aWriteThatOnlyTheOtherBackupGotIsUndoneThereWithItsReceipt() {
        bench = new Bench(folder, 3);
        bench.put(1, 1, "k", "old");
        bench.hold(1, 2);
        bench.put(1, 2, "k", "unacknowledged");
        bench.put(1, 3, "fresh", "unacknowledged");
        bench.failOver(1);
        bench.failOver(2);

        assertThat(bench.readLocally(3, "k")).isEqualTo("old");
        assertThat(bench.readLocally(3, "fresh")).isNull();
        assertThat(bench.retryPut(3, 2, "k", "unacknowledged"))
                .extracting(Bench::text)
                .containsExactly("old");
        assertThat(bench.readLocally(3, "k")).isEqualTo("unacknowledged");
    }

    /** If it is the acknowledgement that is lost, the target gets the chunk twice. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBrokenCopyResumesFromTheLastAcknowledgedChunk(boolean chunkArrived) {
        bench = new Bench(folder, 1);
        for (int i = 0; i < 45; i++) {
            bench.put(1, i, "k" + i, "v" + i);
        }
        bench.onMigration(move -> {
            if (move.stage() == Migration.Stage.COPY && move.entriesCopied() == 20) {
                bench.hold(chunkArrived ? move.target() : 1, chunkArrived ? 1 : move.target());
            }
        });
        bench.commit(new Command.Drain(1));
        bench.run();
        int target = bench.migrations.get(0).target();
        assertThat(bench.entries(target)).isEqualTo(chunkArrived ? 30 : 20);
        bench.breakLink(1, target);
        bench.runUntil(() -> bench.owners().primary() == target && "v44".equals(bench.readLocally(target, "k44")));

        assertThat(bench.migrations)
                .filteredOn(move -> move.stage() == Migration.Stage.COPY)
                .extracting(Migration::entriesCopied)
                .containsExactly(0L, 10L, 20L, 30L, 40L, 45L);
    }

    @Test
    void aDamagedEntryIsNeverReadAsAbsentNorRemovedFromTheBackup() throws Exception {
        bench = new Bench(folder, 2);
        bench.put(1, 1, "k", "a value that will rot");
        bench.corrupt(1, "a value that will rot");
        assertThat(bench.get(1, "k")).extracting(Reply::status).containsExactly(Status.RETRY);

        bench.restart(1);
        bench.runUntil(() -> bench.owners().inSync().size() == 2);
        assertThat(bench.get(bench.owners().primary(), "k"))
                .extracting(Bench::text)
                .containsExactly("a value that will rot");
    }
}

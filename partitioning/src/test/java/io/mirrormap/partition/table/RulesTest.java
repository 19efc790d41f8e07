package io.mirrormap.partition.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.replication.config.HostConfig;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RulesTest {
    private Table table = Table.EMPTY;
    private int primary;
    private int backup;
    private int third;

    @BeforeEach
    void foundThreeHostsWithOneMap() {
        commit(new Command.Found(
                7, IntStream.rangeClosed(1, 3).mapToObj(RulesTest::member).toList()));
        IntStream.rangeClosed(1, 3).forEach(host -> restart(host, false));
        commit(new Command.Create("m", 2));
        primary = slot().primary();
        backup = slot().inSync().get(1);
        third = 6 - primary - backup;
    }

    @Test
    void aDeadPrimaryIsReplacedByItsInSyncBackupInANewEpoch() {
        long epoch = slot().epoch();
        down(primary);
        assertThat(slot().primary()).isEqualTo(backup);
        assertThat(slot().epoch()).isGreaterThan(epoch);
        assertThat(slot().handedOver()).isFalse();
    }

    @Test
    void aBackupRecordedAsOutOfSyncIsNeverPromoted() {
        reassign(table.revision(), primary, List.of(primary));
        down(primary);
        restart(backup, false);
        restart(third, false);
        assertThat(slot().primary()).isEqualTo(primary);
        assertThat(slot().inSync()).containsExactly(primary);
    }

    @Test
    void aDeposedPrimaryCannotRecordItsBackupAsOutOfSync() {
        long seen = table.revision();
        down(primary);
        Table before = table;
        reassign(seen, primary, List.of(primary));
        assertThat(table).isSameAs(before);
    }

    @Test
    void aHostThatRestartedSinceItWasComparedIsNotAdded() {
        long seen = table.revision();
        restart(third, true);
        reassign(seen, primary, List.of(primary, backup, third));
        assertThat(slot().inSync()).doesNotContain(third);
    }

    @Test
    void whenBothOwnersDieTheFirstToReturnServes() {
        down(primary);
        down(backup);
        restart(primary, false);
        assertThat(slot().primary()).isEqualTo(primary);
    }

    @Test
    void aDamagedLastCopyLeavesTheSlotLostUntilTheLossIsAccepted() {
        restart(primary, true);
        assertThat(slot().inSync()).containsExactly(backup);
        restart(backup, true);
        assertThat(slot().isLost()).isTrue();

        List<Owners> before = table.map("m").slots();
        commit(new Command.AcceptLoss("m", table.revision()));
        // The last holder came back with an empty file, so the earlier one is the better heir.
        assertThat(slot().inSync()).containsExactly(primary);
        IntStream.range(0, Table.SLOTS)
                .filter(index -> !before.get(index).isLost())
                .forEach(index -> assertThat(table.map("m").slots().get(index)).isEqualTo(before.get(index)));
    }

    @Test
    void acceptingALossNeverCoversAHostThatWentDownMeanwhile() {
        reassign(table.revision(), primary, List.of(primary));
        long seen = table.revision();
        down(primary);

        assertThatThrownBy(() -> commit(new Command.AcceptLoss("m", seen))).hasMessageContaining("come or gone");
    }

    @Test
    void aVoterChangesItsAddressOnlyAfterItWasDrained() {
        Command moved = new Command.Join(Member.of(HostConfig.builder("h3", 3, "127.0.0.1:7003")
                .consensusUri("127.0.0.1:9")
                .build()));
        assertThatThrownBy(() -> commit(moved)).hasMessageContaining("drain it first");

        commit(new Command.Voters(List.of(1, 2)));
        commit(moved);
        assertThat(table.member(3).consensusUri()).isEqualTo("127.0.0.1:9");
    }

    @Test
    void aStartWithoutTheMapInTheConfigLosesNothing() {
        for (int host = 1; host <= 3; host++) {
            long life = table.member(host).life();
            commit(new Command.Hello(host, life, life + 1, List.of(), List.of()));
        }
        for (int host = 1; host <= 3; host++) {
            long life = table.member(host).life();
            commit(new Command.Hello(host, life, life + 1, List.of(new MapFile("m", 1, 0, 0, true, 2)), List.of()));
        }
        assertThat(table.map("m").slots()).noneMatch(Owners::isLost);
    }

    @Test
    void aDrainingHostKeepsItsCopiesWhileTooFewOthersAreUp() {
        commit(new Command.Drain(1));
        assertThat(table.candidates("m")).containsExactly(2, 3);
        down(2);
        assertThat(table.candidates("m")).containsExactly(1, 3);
    }

    @Test
    void aLateVerdictOnAnEarlierRunChangesNothing() {
        Command late = new Command.Down(primary, table.member(primary).life());
        restart(primary, false);
        assertThat(Rules.apply(table, late)).isSameAs(table);
    }

    @Test
    void entriesThatTheTableKnowsNothingOfAreRefused() {
        commit(new Command.Join(member(4)));
        MapFile full = new MapFile("m", 1, 0, 0, true, 2);
        assertThatThrownBy(() -> commit(new Command.Hello(4, 0, 1, List.of(full), List.of("m"))))
                .hasMessageContaining("restore the hosts' consensus folders");
    }

    @Test
    void drainingBelowTheReplicationFactorIsRefused() {
        commit(new Command.Drain(1));
        assertThatThrownBy(() -> commit(new Command.Drain(2))).hasMessageContaining("join another host first");
    }

    @Test
    void theReplicationFactorChangesOnceAllHostsAskForIt() {
        for (int host = 1; host <= 3; host++) {
            assertThat(table.map("m").replicationFactor()).isEqualTo(2);
            long life = table.member(host).life();
            commit(new Command.Hello(host, life, life + 1, List.of(new MapFile("m", 1, 0, 0, true, 3)), List.of()));
        }
        assertThat(table.map("m").replicationFactor()).isEqualTo(3);
    }

    @Test
    void aTableSurvivesItsEncoding() {
        ByteSink out = new ByteSink(16);
        table.write(out);
        assertThat(Table.read(new ByteSource().wrap(out.array(), 0, out.position())))
                .isEqualTo(table);
    }

    private static Member member(int id) {
        return Member.of(HostConfig.builder("h" + id, id, "127.0.0.1:" + (7000 + id))
                .consensusUri("127.0.0.1:" + (7100 + id))
                .build());
    }

    private Owners slot() {
        return table.map("m").slots().get(0);
    }

    private void restart(int host, boolean damaged) {
        long life = table.member(host).life();
        List<MapFile> files = List.of(new MapFile("m", 1, 0, 0, false, 2));
        commit(new Command.Hello(host, life, life + 1, files, damaged ? List.of("m") : List.of()));
    }

    private void down(int host) {
        commit(new Command.Down(host, table.member(host).life()));
    }

    private void reassign(long seen, int newPrimary, List<Integer> inSync) {
        commit(new Command.Reassign("m", List.of(new Command.Change(0, seen, newPrimary, inSync))));
    }

    private void commit(Command command) {
        byte[] bytes = command.toBytes();
        table = Rules.apply(table, Command.read(new ByteSource().wrap(bytes, 0, bytes.length)));
    }
}

package io.mirrormap.audit;

import static io.mirrormap.audit.queue.TestLog.config;
import static io.mirrormap.audit.queue.TestLog.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.MirrorMap;
import io.mirrormap.MirrorMapException;
import io.mirrormap.audit.AuditReplay.Result;
import io.mirrormap.audit.queue.Entries;
import io.mirrormap.audit.queue.TestLog;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import io.mirrormap.feed.Replica;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.SendReason;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import net.openhft.chronicle.queue.ChronicleQueue;
import net.openhft.chronicle.queue.ExcerptAppender;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AuditReaderTest {
    private static final Codec<String> TEXT = Codecs.of(String.class);
    private static final Duration MINUTE = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    private Path logs;
    private Path source;
    private Path copy;
    private MirrorMap<String, String> map;

    @BeforeEach
    void openAMapThatKeepsTombstones() {
        logs = folder.resolve("logs");
        copy = folder.resolve("copy.mirror");
        source = folder.resolve("source.mirror");
        map = MirrorMap.builder(String.class, String.class).open(source);
        try (Store store = Store.open(source, new StoreOptions())) {
            new Replica(store).join(7, new long[4]);
        }
    }

    @AfterEach
    void close() {
        map.close();
    }

    @Test
    void anEventTellsWhatWasSentWhereWhenAndWhy() {
        map.set("k", "v", Duration.ofDays(1));
        byte[] entry = Entries.in(source).get(0);
        try (TestLog test = new TestLog(config(logs).build())) {
            test.log.append(3, SendReason.REPAIR, test.nowMicros(), entry, 0, entry.length);
            test.send(entry(null));
        }

        List<AuditRecord> records = readAll();
        AuditEvent put = (AuditEvent) records.get(0);
        assertThat(put).hasToString("2020-01-01T00:00:00Z fx 1->3 REPAIR put");
        assertThat(put.originHostId()).isEqualTo(7);
        assertThat(put.key(TEXT)).isEqualTo("k");
        assertThat(put.value(TEXT)).hasValue("v");
        assertThat(put.expiry().orElseThrow()).isAfter(put.stamp().plus(Duration.ofHours(23)));
        assertThat(put.replicatedEntry()).isEqualTo(entry);
        assertThatIllegalArgumentException().isThrownBy(() -> put.value(Codecs.of(Byte.class)));
        assertThat(((AuditEvent) records.get(1)).value(TEXT)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aReaderFollowsTheLogFromBeforeItsFirstEventAndAcrossRolls(MapConfig.LogRollCycle roll) {
        try (TestLog test = new TestLog(config(logs).logRollCycle(roll).build());
                AuditReader reader = AuditReader.open(logs)) {
            for (int day = 0; day < 3; day++) {
                assertThat(reader.next()).isNull();
                test.send(entry("day " + day));
                assertThat(((AuditEvent) reader.next()).value(TEXT)).hasValue("day " + day);
                test.advance(Duration.ofDays(1));
            }
        }
    }

    @Test
    void aReaderGoesOnWhenRetentionDeletesTheFileThatItIsIn() {
        try (TestLog test = new TestLog(config(logs).logRetentionAge(MINUTE).build())) {
            test.send(entry("old"));
            try (AuditReader reader = AuditReader.open(logs)) {
                assertThat(reader.next()).isNotNull();
                test.advance(Duration.ofHours(1));
                test.send(entry("new"));

                assertThat(((AuditEvent) reader.next()).value(TEXT)).hasValue("new");
            }
        }
    }

    @Test
    void eachFileCarriesTheShapesOfItsEvents() throws IOException {
        try (TestLog test = new TestLog(config(logs).build())) {
            test.valueShape = "";
            test.send(entry("a"));
            test.valueShape = "string";
            test.send(entry("b"));
            test.advance(MINUTE);
            test.send(entry("c"));
        }
        assertThat(readAll())
                .extracting(record -> ((AuditEvent) record).valueShape())
                .containsExactly("", "string", "string");

        Files.delete(logs.resolve("20200101-0000.cq4"));
        assertThat(readAll())
                .extracting(record -> ((AuditEvent) record).valueShape())
                .containsExactly("string");
        Files.delete(logs.resolve("metadata.cq4t"));
        assertThat(readAll())
                .extracting(record -> ((AuditEvent) record).valueShape())
                .containsExactly("string");
    }

    @Test
    void piecesAreJoinedAndUnfinishedTransfersAreLeftOut() {
        byte[] abandoned = entry("a".repeat(100));
        byte[] whole = entry("b".repeat(100));
        try (TestLog test = new TestLog(config(logs).build())) {
            piece(test, 2, abandoned, 50, abandoned.length);
            piece(test, 2, abandoned, 0, 50);
            piece(test, 2, whole, 0, 60);
            piece(test, 3, abandoned, 0, 30);
            test.send(entry("between"));
            test.advance(MINUTE);
            piece(test, 2, whole, 60, whole.length);
            piece(test, 3, abandoned, 50, abandoned.length);
        }

        assertThat(readAll())
                .extracting(record -> ((AuditEvent) record).value(TEXT).orElseThrow())
                .containsExactly("between", "b".repeat(100));
    }

    @Test
    void aReplayStopsAtItsTimeAndChoosesByStampNotByOrder() {
        byte[] older = entry("older");
        byte[] newer = entry("newer");
        try (TestLog one = new TestLog(config(logs.resolve("1")).build());
                TestLog two = new TestLog(config(logs.resolve("2")).build(), 2, MINUTE)) {
            two.send(newer);
            one.advance(MINUTE);
            one.send(older);
            two.advance(MINUTE.multipliedBy(2));
            two.send(entry(null), older);
        }
        Instant beforeTheRemove = TestLog.START.plus(MINUTE);

        assertThat(readAll()).extracting(AuditRecord::hostId).containsExactly(2, 1, 2, 2);
        assertThat(replay(copy, record -> !record.time().isAfter(beforeTheRemove)))
                .extracting(Result::events, Result::missingEvents, Result::entries)
                .containsExactly(2L, 0L, 1L);
        try (MirrorMap<String, String> replayed =
                MirrorMap.builder(String.class, String.class).open(copy)) {
            assertThat(replayed).isEqualTo(Map.of("k", "newer"));
        }
        assertThat(replay(folder.resolve("all.mirror"), record -> true))
                .extracting(Result::events, Result::missingEvents, Result::entries)
                .containsExactly(4L, 0L, 0L);
    }

    @Test
    void aReplayReportsGaps() throws IOException {
        Files.createFile(logs);
        try (TestLog test = new TestLog(
                config(logs).onLogFailure(MapConfig.OnLogFailure.CONTINUE).build())) {
            test.send(entry("a"));
            test.advance(MINUTE);
            test.send(entry("b"));
            Files.delete(logs);
            until(() -> test.log.problem().isEmpty());
            test.send(entry("c"));
        }

        assertThat(readAll().get(0)).hasToString("2020-01-01T00:00:00Z fx 1 gap of 2 until 2020-01-01T00:01:00Z");
        assertThat(replay(copy, record -> true))
                .extracting(Result::events, Result::missingEvents, Result::entries)
                .containsExactly(1L, 2L, 1L);
    }

    @Test
    void aReplayThatIsRefusedLeavesNoFileAndChangesNone() {
        try (TestLog fx = new TestLog(config("fx", logs).build());
                TestLog rates = new TestLog(config("rates", logs).build())) {
            fx.send(entry("a"));
            rates.send(entry("b"));
        }

        assertThatThrownBy(() -> replay(copy, record -> true)).hasMessageContaining("\"fx\" and \"rates\"");
        assertThatThrownBy(() -> replay(copy, record -> false)).hasMessageContaining("no event");
        assertThatThrownBy(() -> replay(source, record -> true)).hasMessageContaining("exists");
        assertThat(folder).isDirectoryNotContaining("glob:**copy*");
    }

    @Test
    void whatIsNotAnIntactAuditLogIsRefused() {
        assertThatThrownBy(this::readAll).hasMessageContaining("is not a folder");
        assertThatThrownBy(() -> AuditReader.open(folder)).hasMessageContaining("there is no audit log");

        byte[] damaged = entry("value");
        damaged[damaged.length - 1] ^= 1;
        try (TestLog test = new TestLog(config(logs).build())) {
            test.send(damaged);
        }
        assertThatThrownBy(this::readAll).isInstanceOf(MirrorMapException.class).hasMessageContaining("checksum");

        logs = folder.resolve("foreign");
        try (ChronicleQueue queue = ChronicleQueue.single(logs.toString());
                ExcerptAppender appender = queue.createAppender()) {
            appender.writeText("someone else's");
        }
        assertThatThrownBy(this::readAll)
                .isInstanceOf(MirrorMapException.class)
                .hasMessageContaining("not an audit log");
    }

    @Test
    void aDamagedFileGivesRecordsOrAnErrorThatNamesIt() throws IOException {
        try (TestLog test = new TestLog(config(logs).build())) {
            test.send(entry("a"), entry("b".repeat(300)), entry("c"));
        }
        Path file = logs.resolve("20200101-0000.cq4");
        byte[] intact;
        try (InputStream in = Files.newInputStream(file)) {
            intact = in.readNBytes(40_000);
        }
        String text = new String(intact, StandardCharsets.ISO_8859_1);
        int from = text.indexOf("shapesOf");
        Files.write(file, Arrays.copyOf(intact, text.indexOf("bbbb")));
        assertThatThrownBy(this::readAll).hasMessageContainingAll(file.toString(), "cut short");

        Random random = new Random(1);
        for (int round = 0; round < 60; round++) {
            byte[] damaged = intact.clone();
            damaged[random.nextInt(from, text.lastIndexOf("live"))] = (byte) random.nextInt();
            Files.write(file, damaged);
            try {
                assertThat(readAll()).hasSizeLessThanOrEqualTo(3);
            } catch (MirrorMapException refused) {
                assertThat(refused).hasMessageContaining(file.toString());
            }
        }
    }

    @Test
    void whatAPowerCutLostIsReportedAndTheRestIsRead() throws IOException {
        try (TestLog test = new TestLog(config(logs).build())) {
            test.send(entry("before"), entry("lost one"), entry("lost two"), entry("lost three"));
        }
        Path file = logs.resolve("20200101-0000.cq4");
        String text = start(file);
        overwrite(file, text.lastIndexOf("targetHostId", text.indexOf("lost one")) - 5, new byte[32]);
        try (TestLog restarted = new TestLog(config(logs).build())) {
            restarted.send(entry("restarted"));
            restarted.advance(MINUTE);
            restarted.send(entry("next file"));
        }

        assertThat(valuesAndDamage()).containsExactly("before", "damage", "restarted", "next file");
        Result result = replay(copy, record -> true);
        assertThat(result.events()).isEqualTo(3);
        assertThat(result.problems()).singleElement().asString().contains(file.toString(), "missing");

        overwrite(file, 0, new byte[4096]);
        assertThat(valuesAndDamage()).containsExactly("damage", "before", "damage", "restarted", "next file");
    }

    @Test
    void aFileCutBetweenTwoDocumentsIsNotTakenForWhole() throws IOException {
        try (TestLog test = new TestLog(config(logs).build())) {
            test.send(entry("kept"), entry("cut off"));
        }
        Path file = logs.resolve("20200101-0000.cq4");
        try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
            bytes.setLength(start(file).lastIndexOf("targetHostId") - 5);
        }

        assertThat(valuesAndDamage()).containsExactly("kept", "damage");
    }

    @Test
    void aLogOfANewerVersionIsRefusedAndNeverPassedOver() throws IOException {
        try (TestLog test = new TestLog(config(logs).build())) {
            test.send(entry("a"));
        }
        Path file = logs.resolve("20200101-0000.cq4");
        String field = "mirrormapAuditVersion";
        overwrite(file, start(file).indexOf((char) 1, start(file).indexOf(field)), new byte[] {2});

        try (AuditReader reader = AuditReader.open(logs)) {
            assertThatThrownBy(reader::next).hasMessageContainingAll(file.toString(), "version 2", "newer release");
            assertThatThrownBy(reader::next).isExactlyInstanceOf(MirrorMapException.class);
        }
    }

    private static String start(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(40_000), StandardCharsets.ISO_8859_1);
        }
    }

    private static void overwrite(Path file, int at, byte[] with) throws IOException {
        try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
            bytes.seek(at);
            bytes.write(with);
        }
    }

    private List<String> valuesAndDamage() {
        List<String> seen = new ArrayList<>();
        try (AuditReader reader = AuditReader.open(logs)) {
            while (true) {
                try {
                    AuditEvent event = (AuditEvent) reader.next();
                    if (event == null) {
                        return seen;
                    }
                    seen.add(event.value(TEXT).orElseThrow());
                } catch (DamagedLogException e) {
                    seen.add("damage");
                    assertThat(seen).hasSizeLessThan(100);
                }
            }
        }
    }

    private byte[] entry(String valueOrNull) {
        if (valueOrNull == null) {
            map.delete("k");
        } else {
            map.set("k", valueOrNull);
        }
        return Entries.in(source).get(0);
    }

    private static void piece(TestLog test, int target, byte[] entry, int from, int to) {
        test.log.appendFragment(
                target, SendReason.LIVE, test.nowMicros(), 0, entry.length, from, entry, from, to - from);
        test.awaitLogged(test.log.commit());
    }

    private List<AuditRecord> readAll() {
        return TestLog.records(logs);
    }

    private Result replay(Path file, Predicate<AuditRecord> chosen) {
        try (AuditReader reader = AuditReader.open(logs)) {
            return AuditReplay.into(file, reader, chosen);
        }
    }
}

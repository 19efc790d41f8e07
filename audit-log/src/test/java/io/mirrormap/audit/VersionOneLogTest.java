package io.mirrormap.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.audit.queue.TestLog;
import io.mirrormap.codec.Codecs;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A log as version 1 wrote it, which every release must read: never write its files anew. It has two maps, a gap, each
 * reason, an expiry, a remove, a restart, and an entry whose pieces lie in two files.
 */
class VersionOneLogTest {
    private record Quote(String venue, double bid) {}

    /** The files are stored without the zeros at their ends. */
    private static final Map<String, Integer> FILE_BYTES =
            Map.of("20200101-0000.cq4", 20 << 20, "20200101-0001.cq4", 20 << 20, "metadata.cq4t", 128 << 10);

    private static final String LONG_VENUE = "T".repeat(30_000);
    private static final List<String> RECORDS = List.of(
            "2020-01-01T00:00:00Z fx 1: 2 missing until 2020-01-01T00:00:01Z",
            "2020-01-01T00:00:02Z fx 1: to 2, FIRST_COPY, 1@2026-12-21T17:25:37.710176Z, EUR/USD = Quote[venue=LXN, bid=1.16337]",
            "2020-01-01T00:00:03Z fx 1: to 3, REPAIR, 1@2026-12-21T17:25:37.729576Z, GBP/USD = Quote[venue=Zürich, bid=1.34215]"
                    + " until 2126-11-27T17:25:37.729289Z",
            "2020-01-01T00:00:11Z names 1: to 2, LIVE, 1@2026-12-21T17:25:37.900591Z, CHF = Swiss franc",
            "2020-01-01T00:01:10Z fx 1: to 2, LIVE, 1@2026-12-21T17:25:37.853989Z, USD/JPY = "
                    + new Quote(LONG_VENUE, 150.5),
            "2020-01-01T00:01:11Z fx 1: to 2, LIVE, 1@2026-12-21T17:25:37.959230Z, EUR/USD removed");

    @TempDir
    Path logs;

    @BeforeEach
    void unpack() throws IOException {
        for (Map.Entry<String, Integer> stored : FILE_BYTES.entrySet()) {
            try (InputStream in = new GZIPInputStream(
                            getClass().getResourceAsStream("/version-1/" + stored.getKey() + ".gz"));
                    RandomAccessFile file =
                            new RandomAccessFile(logs.resolve(stored.getKey()).toFile(), "rw")) {
                file.write(in.readAllBytes());
                file.setLength(stored.getValue());
            }
        }
    }

    @Test
    void everyRecordIsReadWithEveryField() {
        assertThat(readAll()).map(VersionOneLogTest::describe).isEqualTo(RECORDS);
        assertThat((AuditEvent) readAll().get(1))
                .extracting(AuditEvent::keyShape, AuditEvent::valueShape)
                .containsExactly("string", "record(venue:string,bid:float64)");
    }

    @Test
    void itReplaysIntoAMap(@TempDir Path folder) {
        Path file = folder.resolve("fx.mirror");
        try (AuditReader reader = AuditReader.open(logs)) {
            assertThat(AuditReplay.into(file, reader, record -> record.map().equals("fx"))
                            .problems())
                    .isEmpty();
        }

        try (MirrorMap<String, Quote> fx =
                MirrorMap.builder(String.class, Quote.class).open(file)) {
            assertThat(fx)
                    .isEqualTo(
                            Map.of("GBP/USD", new Quote("Zürich", 1.34215), "USD/JPY", new Quote(LONG_VENUE, 150.5)));
        }
    }

    @Test
    void aNodeGoesOnWritingInItsLastFile() {
        byte[] entry = ((AuditEvent) readAll().get(3)).replicatedEntry();
        try (TestLog names = new TestLog(TestLog.config("names", logs).build())) {
            names.advance(Duration.ofSeconds(90));
            names.send(entry);
        }

        List<String> expected = new ArrayList<>(RECORDS);
        expected.add(RECORDS.get(3).replace("T00:00:11Z", "T00:01:30Z"));
        assertThat(readAll()).map(VersionOneLogTest::describe).isEqualTo(expected);
    }

    private List<AuditRecord> readAll() {
        return TestLog.records(logs);
    }

    private static String describe(AuditRecord record) {
        String start = record.time() + " " + record.map() + " " + record.hostId() + ": ";
        if (record instanceof AuditGap gap) {
            return start + gap.missingEvents() + " missing until " + gap.until();
        }
        AuditEvent event = (AuditEvent) record;
        Class<?> valueType = event.map().equals("fx") ? Quote.class : String.class;
        return start + "to " + event.targetHostId() + ", " + event.reason() + ", " + event.originHostId() + "@"
                + event.stamp()
                + ", " + event.key(Codecs.of(String.class))
                + event.value(Codecs.of(valueType)).map(value -> " = " + value).orElse(" removed")
                + event.expiry().map(expiry -> " until " + expiry).orElse("");
    }
}

package io.mirrormap.audit.queue;

import static org.awaitility.Awaitility.await;

import io.mirrormap.audit.AuditReader;
import io.mirrormap.audit.AuditRecord;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.AuditLogProvider.OpenLog;
import io.mirrormap.replication.spi.SendReason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import net.openhft.chronicle.queue.ChronicleQueue;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.queue.rollcycles.LegacyRollCycles;
import net.openhft.chronicle.wire.DocumentContext;
import net.openhft.chronicle.wire.Wire;

/** The real log of host 1, driven as the replicator drives it, on a clock that the test moves. */
public final class TestLog implements AutoCloseable {
    /** A document as Chronicle's own tailer gives it. A gap has no entry. */
    public record Document(int target, byte[] entry, String map, String reason, long missingEvents) {}

    public static final Instant START = Instant.parse("2020-01-01T00:00:00Z");

    public final AtomicLong clockMs = new AtomicLong(START.toEpochMilli());
    public final AtomicInteger wakes = new AtomicInteger();
    public final OpenLog log;
    public volatile String valueShape = "string";
    final Journal journal;

    public TestLog(MapConfig map) {
        this(map, 1, Duration.ofSeconds(30));
    }

    public TestLog(MapConfig map, int hostId, Duration stallLimit) {
        ChronicleRuntime.prepare();
        journal = Journal.acquire(LogSettings.of(map, hostId), clockMs::get);
        Source source = new Source(map.name(), () -> "string", () -> valueShape);
        log = BufferedLog.start(journal, source, map.onLogFailure(), stallLimit, wakes::incrementAndGet);
    }

    public static MapConfig.Builder config(Path folder) {
        return config("fx", folder);
    }

    public static MapConfig.Builder config(String map, Path folder) {
        return MapConfig.builder(map)
                .enableReplicationLogging(true)
                .mapLogDirectory(folder.toString())
                .logRollCycle(MapConfig.LogRollCycle.MINUTELY);
    }

    public static void until(Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofSeconds(30))
                .until(condition);
    }

    public static List<Document> tail(Path folder) {
        List<Document> documents = new ArrayList<>();
        try (ChronicleQueue queue = ChronicleQueue.singleBuilder(folder)
                        .rollCycle(LegacyRollCycles.MINUTELY)
                        .build();
                ExcerptTailer tailer = queue.createTailer()) {
            while (true) {
                try (DocumentContext context = tailer.readingDocument()) {
                    if (!context.isPresent()) {
                        return documents;
                    }
                    Wire wire = context.wire();
                    int target = wire.read("targetHostId").int32();
                    documents.add(
                            target == 0
                                    ? new Document(
                                            0,
                                            null,
                                            "",
                                            "",
                                            wire.read("missingEvents").int64())
                                    : new Document(
                                            target,
                                            wire.read("replicatedEntry").bytes(),
                                            wire.read("map").text(),
                                            wire.read("reason").text(),
                                            0));
                }
            }
        }
    }

    public static List<AuditRecord> records(Path folder) {
        List<AuditRecord> records = new ArrayList<>();
        try (AuditReader reader = AuditReader.open(folder)) {
            for (AuditRecord record = reader.next(); record != null; record = reader.next()) {
                records.add(record);
            }
        }
        return records;
    }

    public static List<String> files(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".cq4"))
                    .sorted()
                    .toList();
        }
    }

    public long nowMicros() {
        return ChronoUnit.MICROS.between(Instant.EPOCH, Instant.ofEpochMilli(clockMs.get()));
    }

    public void advance(Duration time) {
        clockMs.addAndGet(time.toMillis());
    }

    /** Appends one batch for host 2, and returns its ticket. */
    public long offer(byte[]... entries) {
        until(log::hasRoom);
        for (byte[] entry : entries) {
            log.append(2, SendReason.LIVE, nowMicros(), entry, 0, entry.length);
        }
        return log.commit();
    }

    public void send(byte[]... entries) {
        awaitLogged(offer(entries));
    }

    public void awaitLogged(long ticket) {
        until(() -> log.logged() >= ticket);
    }

    @Override
    public void close() {
        log.close();
    }
}

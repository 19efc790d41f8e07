package io.mirrormap.audit.queue;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import net.openhft.chronicle.bytes.MappedBytes;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueueStore;
import net.openhft.chronicle.wire.Wires;

/** Deletes the oldest of a queue's finished files. The file of the current cycle is never deleted. Not thread-safe. */
final class Retention {
    private static final System.Logger LOG = System.getLogger(Retention.class.getName());
    private static final long INTERVAL_MS = 10_000;

    private final SingleChronicleQueue queue;
    private final LogSettings settings;
    private final Map<Integer, Long> finishedBytes = new HashMap<>();
    private long nextMs;

    Retention(SingleChronicleQueue queue, LogSettings settings) {
        this.queue = queue;
        this.settings = settings;
    }

    /** A failure here is only reported: it is no reason to stop logging. */
    void prune(long nowMs, long currentBytes) {
        if (nowMs < nextMs || (settings.retentionAge().isZero() && settings.retentionBytes() == 0)) {
            return;
        }
        nextMs = nowMs + INTERVAL_MS;
        try {
            deleteExcess(nowMs, currentBytes);
        } catch (IOException | RuntimeException e) {
            LOG.log(Level.WARNING, "cannot delete old audit files in " + settings.folder() + ": " + e);
        }
    }

    private void deleteExcess(long nowMs, long currentBytes) throws IOException {
        queue.refreshDirectoryListing();
        if (queue.firstCycle() > queue.lastCycle()) {
            return;
        }
        long totalBytes = currentBytes;
        for (long listed :
                queue.listCyclesBetween(queue.firstCycle(), queue.lastCycle()).descendingSet()) {
            int cycle = (int) listed;
            if (cycle >= queue.cycle()) {
                continue;
            }
            if (settings.retentionBytes() > 0) {
                totalBytes += finishedBytes.computeIfAbsent(cycle, this::usedBytes);
            }
            boolean tooOld = !settings.retentionAge().isZero()
                    && nowMs - startMs(cycle + 1) >= settings.retentionAge().toMillis();
            if (tooOld || (settings.retentionBytes() > 0 && totalBytes > settings.retentionBytes())) {
                Files.deleteIfExists(path(cycle));
                finishedBytes.remove(cycle);
            }
        }
        queue.refreshDirectoryListing();
    }

    /** A file's length says little: it is sparse, and any Chronicle tool that opens it for writing may extend it. */
    private long usedBytes(int cycle) {
        SingleChronicleQueueStore store = queue.storeForCycle(cycle, queue.epoch(), false, null);
        if (store == null) {
            return 0;
        }
        try (MappedBytes bytes = store.bytes()) {
            long lastDocument = store.writePosition();
            return lastDocument + Wires.lengthOf(bytes.readVolatileInt(lastDocument));
        } finally {
            queue.closeStore(store);
        }
    }

    private long startMs(int cycle) {
        return (long) cycle * queue.rollCycle().lengthInMillis() + queue.epoch();
    }

    private Path path(int cycle) {
        String name = DateTimeFormatter.ofPattern(queue.rollCycle().format(), Locale.ROOT)
                .format(Instant.ofEpochMilli(startMs(cycle)).atOffset(ZoneOffset.UTC));
        return settings.folder().resolve(name + SingleChronicleQueue.SUFFIX);
    }
}

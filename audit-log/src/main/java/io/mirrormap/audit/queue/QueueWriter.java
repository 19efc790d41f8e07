package io.mirrormap.audit.queue;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import net.openhft.chronicle.core.io.BackgroundResourceReleaser;
import net.openhft.chronicle.core.io.Closeable;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueueBuilder;
import net.openhft.chronicle.queue.impl.table.AbstractTSQueueLock;
import org.jspecify.annotations.Nullable;

/** The one writer of a folder's queue. It decides when the queue rolls. Not thread-safe. */
final class QueueWriter {
    private static final String CHRONICLE_WRITE_LOCK = "chronicle.write.lock";
    private static final String LOCK_FILE = "writer.lock";
    /** Chronicle writes a new file's header through a mapping, where a full disk is a fault and not an exception. */
    private static final long MIN_FREE_BYTES = 2 << 20;

    /** How much of a file is mapped at a time. A document may take a quarter of it. */
    private static final int BLOCK_BYTES = 16 << 20;

    private final LogSettings settings;
    private final FileChannel lock;
    private final SingleChronicleQueue queue;
    /** The queue's clock. It stands still during a turn, so no file begins without its shapes, and never goes back. */
    private final AtomicLong nowMs;

    private final Retention retention;
    private final Map<String, Described> described = new HashMap<>();
    private @Nullable CycleFile file;
    private @Nullable Source source;
    private boolean sourceIsDescribed;

    private QueueWriter(LogSettings settings, FileChannel lock, SingleChronicleQueue queue, AtomicLong nowMs) {
        this.settings = settings;
        this.lock = lock;
        this.queue = queue;
        this.nowMs = nowMs;
        this.retention = new Retention(queue, settings);
    }

    static QueueWriter open(LogSettings settings) throws IOException {
        createFolder(settings);
        requireSpace(settings.folder());
        FileChannel lock = FileChannel.open(
                settings.folder().resolve(LOCK_FILE), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        SingleChronicleQueue queue = null;
        QueueWriter writer = null;
        try {
            if (lock.tryLock() == null) {
                throw new IOException("another process logs to this folder; put $hostId in mapLogDirectory");
            }
            AtomicLong nowMs = new AtomicLong();
            queue = SingleChronicleQueueBuilder.binary(settings.folder())
                    .rollCycle(settings.rollCycle())
                    .blockSize(BLOCK_BYTES)
                    .timeProvider(nowMs::get)
                    .build();
            // Our lock proves that any earlier writer is dead. Chronicle would judge that by process id, after a long
            // wait, and wrongly where each restart is process 1 of a container.
            queue.tableStorePut(CHRONICLE_WRITE_LOCK, AbstractTSQueueLock.UNLOCKED);
            nowMs.set((long) Math.max(0, queue.lastCycle()) * queue.rollCycle().lengthInMillis());
            writer = new QueueWriter(settings, lock, queue, nowMs);
            return writer;
        } finally {
            if (writer == null) {
                Closeable.closeQuietly(queue, lock);
            }
        }
    }

    /** False once someone has deleted the file, when further writes would vanish without an error. */
    boolean isInPlace() {
        return Files.exists(file == null ? settings.folder().resolve(LOCK_FILE) : file.path());
    }

    /** Starts a turn of one map. A file whose time is up is closed now, even if nothing more is written. */
    void begin(Source next, long clockMs) {
        source = next;
        sourceIsDescribed = false;
        int cycle = queue.cycle();
        nowMs.accumulateAndGet(clockMs, Math::max);
        if (queue.cycle() != cycle) {
            closeFile();
        }
        retention.prune(nowMs.get(), file == null ? 0 : file.position());
    }

    void append(Event event) throws IOException {
        describedFile().append(requireNonNull(source).map(), settings.hostId(), event);
    }

    void append(Gap gap) throws IOException {
        describedFile().append(requireNonNull(source).map(), settings.hostId(), gap);
    }

    void close() {
        closeFile();
        Closeable.closeQuietly(queue);
        BackgroundResourceReleaser.releasePendingResources();
        Closeable.closeQuietly(lock);
    }

    /** Every file describes its own maps, so that it can be read after those before it are deleted. */
    private CycleFile describedFile() throws IOException {
        if (file == null) {
            requireSpace(settings.folder());
            file = CycleFile.open(queue, settings.hostId());
            described.clear();
        }
        if (!sourceIsDescribed) {
            Source from = requireNonNull(source);
            Described shapes =
                    new Described(from.keyShape().get(), from.valueShape().get());
            if (!shapes.equals(described.put(from.map(), shapes))) {
                file.describe(from.map(), shapes.key(), shapes.value());
            }
            sourceIsDescribed = true;
        }
        return file;
    }

    private void closeFile() {
        if (file != null) {
            Closeable.closeQuietly(file);
            file = null;
            BackgroundResourceReleaser.releasePendingResources();
        }
    }

    private static void createFolder(LogSettings settings) throws IOException {
        Path folder = settings.folder();
        if (Files.isDirectory(folder)) {
            return;
        }
        if (Files.exists(folder)) {
            throw new IOException("it is a file, and not a folder");
        }
        Files.createDirectories(folder);
        if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(folder, settings.folderPermissions());
        }
    }

    private static void requireSpace(Path folder) throws IOException {
        if (Files.getFileStore(folder).getUsableSpace() < MIN_FREE_BYTES) {
            throw new IOException("No space left on device");
        }
    }

    private record Described(String key, String value) {}
}

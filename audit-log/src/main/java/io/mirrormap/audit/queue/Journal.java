package io.mirrormap.audit.queue;

import io.mirrormap.MirrorMapException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One folder's queue, shared by the maps that log to it, and opened afresh after any failure. Thread-safe. */
final class Journal {
    /** A turn at the queue. */
    interface Work {
        void run(QueueWriter writer) throws IOException;
    }

    private static final Map<Path, Journal> OPEN = new HashMap<>();

    private final LogSettings settings;
    private final LongSupplier clockMs;
    /** Guarded by {@link #OPEN}. */
    private int users;

    private @Nullable QueueWriter writer;

    private Journal(LogSettings settings, LongSupplier clockMs) {
        this.settings = settings;
        this.clockMs = clockMs;
    }

    /** Returns the folder's journal, which the caller must {@link #release}. Touches no file. */
    static Journal acquire(LogSettings settings, LongSupplier clockMs) {
        synchronized (OPEN) {
            Journal journal = OPEN.computeIfAbsent(settings.folder(), folder -> new Journal(settings, clockMs));
            if (journal.settings.hostId() != settings.hostId()) {
                throw new MirrorMapException("hosts " + journal.settings.hostId() + " and " + settings.hostId()
                        + " both log to " + settings.folder() + "; put $hostId in mapLogDirectory");
            }
            if (!journal.settings.equals(settings)) {
                throw new MirrorMapException("two maps log to " + settings.folder() + " with different logRollCycle,"
                        + " logRetentionAge, logRetentionSize or filePermissions; make those the same, or give each map"
                        + " its own mapLogDirectory");
            }
            journal.users++;
            return journal;
        }
    }

    Path folder() {
        return settings.folder();
    }

    /** Opens, rolls and prunes as needed, then runs the work. */
    synchronized void write(Source source, Work work) throws IOException {
        boolean done = false;
        try {
            if (writer != null && !writer.isInPlace()) {
                closeWriter();
            }
            if (writer == null) {
                writer = QueueWriter.open(settings);
            }
            writer.begin(source, clockMs.getAsLong());
            work.run(writer);
            done = true;
        } finally {
            if (!done) {
                closeWriter();
            }
        }
    }

    synchronized void release() {
        // Closing first means that no second journal of this folder meets our lock. Another user reopens the queue.
        closeWriter();
        synchronized (OPEN) {
            if (--users == 0) {
                OPEN.remove(settings.folder());
            }
        }
    }

    private void closeWriter() {
        QueueWriter closing = writer;
        writer = null;
        if (closing != null) {
            closing.close();
        }
    }
}

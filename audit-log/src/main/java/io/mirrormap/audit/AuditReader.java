package io.mirrormap.audit;

import io.mirrormap.MirrorMapException;
import io.mirrormap.audit.queue.ChronicleRuntime;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads audit logs from their oldest record on, also while they are being written. It changes no file and needs no
 * write permission. Not thread-safe.
 */
public final class AuditReader implements AutoCloseable {
    /** The queue's own files, and two levels of folders above them. */
    private static final int SEARCH_DEPTH = 3;

    /** Asking a log that had ended costs a listing of its folder, so it is done this rarely while others have more. */
    private static final int RECORDS_BETWEEN_POLLS = 1024;

    private final List<FolderReader> folders;
    private @Nullable FolderReader lastSource;
    private long records;
    private boolean closed;

    private AuditReader(List<FolderReader> folders) {
        this.folders = folders;
    }

    /**
     * Opens the log in a {@code mapLogDirectory}, and any up to two folders below it. So the folder that holds several
     * hosts' logs gives all of them, merged by time.
     *
     * @throws MirrorMapException if there is no log, or the JVM lacks the flags that Chronicle Queue needs
     */
    public static AuditReader open(Path directory) {
        ChronicleRuntime.prepare();
        return new AuditReader(
                findQueues(directory).stream().map(FolderReader::new).toList());
    }

    /**
     * Returns the next record, without waiting. The records of one log come in the order in which they were written.
     *
     * @return null at the end; a later call returns whatever has been logged since
     * @throws DamagedLogException if records are damaged or missing here; the next call goes on after them
     * @throws MirrorMapException if a file cannot be read, or is of a newer version
     */
    public @Nullable AuditRecord next() {
        if (closed) {
            throw new IllegalStateException("the reader is closed");
        }
        // Cleared first, so that every log is asked again after an exception.
        FolderReader last = lastSource;
        lastSource = null;
        if (last != null) {
            last.fill();
        }
        if (last == null || last.head() == null || ++records % RECORDS_BETWEEN_POLLS == 0) {
            folders.forEach(FolderReader::fill);
        }
        AuditRecord earliest = null;
        for (FolderReader folder : folders) {
            AuditRecord head = folder.head();
            if (head != null && (earliest == null || head.time().isBefore(earliest.time()))) {
                earliest = head;
                lastSource = folder;
            }
        }
        if (lastSource != null) {
            lastSource.dropHead();
        }
        return earliest;
    }

    /** Releases the files. Records that were returned stay valid. */
    @Override
    public void close() {
        closed = true;
        folders.forEach(FolderReader::close);
    }

    private static List<Path> findQueues(Path directory) {
        if (!Files.isDirectory(directory)) {
            throw new MirrorMapException(directory + " is not a folder; name a map's mapLogDirectory");
        }
        List<Path> queues;
        try (Stream<Path> files = Files.walk(directory, SEARCH_DEPTH, FileVisitOption.FOLLOW_LINKS)) {
            queues = files.filter(file -> file.toString().endsWith(".cq4") || file.endsWith("metadata.cq4t"))
                    .map(file -> file.resolveSibling(".").toAbsolutePath().normalize())
                    .distinct()
                    .sorted()
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            throw new MirrorMapException("cannot list " + directory + ": " + e.getMessage(), e);
        }
        if (queues.isEmpty()) {
            throw new MirrorMapException("there is no audit log in " + directory
                    + "; name the mapLogDirectory of a map that has run with enableReplicationLogging: true");
        }
        return queues;
    }
}

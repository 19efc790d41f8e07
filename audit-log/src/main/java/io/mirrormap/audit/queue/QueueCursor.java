package io.mirrormap.audit.queue;

import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.WireType;
import net.openhft.chronicle.wire.Wires;
import org.jspecify.annotations.Nullable;

/**
 * Steps through the documents of whichever queue files a folder holds, in the order of their names. Not thread-safe.
 *
 * <p>Chronicle's read-only tailer trusts the list of files in the queue's metadata, and finds nothing, without an
 * error, once someone has archived the oldest. It also maps the files, so one that was cut short would be a fault.
 */
public final class QueueCursor implements Closeable {
    /** More than any document of ours, and so the most that a damaged length can ask for. */
    private static final int MAX_DOCUMENT_BYTES = 2 * Event.MAX_BYTES;

    private final Path folder;
    private final byte[] buffer = new byte[MAX_DOCUMENT_BYTES + 2 * Integer.BYTES];
    private final Bytes<byte[]> bytes = Bytes.wrapForRead(buffer);
    private final Wire wire = WireType.BINARY_LIGHT.apply(bytes);
    private @Nullable RandomAccessFile file;
    private String name = "";
    private long position;
    private long nextPosition;
    /** The next document's header, if that was complete when the current one was read. */
    private int nextHeader;

    private boolean metadata;

    public QueueCursor(Path folder) {
        this.folder = folder;
        bytes.singleThreadedCheckDisabled(true);
    }

    /** Moves to the next document. False means that there is none yet. */
    public boolean advance() throws IOException {
        while (!readDocument()) {
            Optional<String> later = laterFile();
            if (later.isEmpty()) {
                return false;
            }
            // The writer may have finished one more document here before it began that file.
            if (readDocument()) {
                return true;
            }
            open(later.get());
        }
        return true;
    }

    /** The current document's fields. */
    public Wire wire() {
        return wire;
    }

    public boolean isMetadata() {
        return metadata;
    }

    /** Where the current document is, for a message. */
    public String place() {
        return name.isEmpty() ? folder.toString() : folder.resolve(name) + " at byte " + position;
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
            file = null;
        }
    }

    private boolean readDocument() throws IOException {
        if (file == null) {
            return false;
        }
        // The writer stores a header last, so a body is read only by a later call than the one that saw its header.
        int header = isComplete(nextHeader) ? nextHeader : headerAt(0, read(file, nextPosition, Integer.BYTES));
        if (!isComplete(header)) {
            return false;
        }
        position = nextPosition;
        int length = Wires.lengthOf(header);
        int padded = (length + Integer.BYTES - 1) & -Integer.BYTES;
        int available = length > MAX_DOCUMENT_BYTES ? 0 : read(file, position + Integer.BYTES, padded + Integer.BYTES);
        if (available < length) {
            throw new IllegalStateException("a document of " + length + " bytes is too long, or the file is cut short");
        }
        metadata = !Wires.isData(header);
        nextHeader = headerAt(padded, available);
        nextPosition = position + Integer.BYTES + padded;
        bytes.readPositionRemaining(0, length);
        return true;
    }

    /** The mark at the end of a rolled file counts as incomplete. */
    private static boolean isComplete(int header) {
        return header != 0 && !Wires.isNotComplete(header);
    }

    private int headerAt(int offset, int available) {
        return available < offset + Integer.BYTES ? 0 : bytes.bytesStore().readInt(offset);
    }

    private int read(RandomAccessFile from, long at, int length) throws IOException {
        from.seek(at);
        int done = 0;
        while (done < length) {
            int count = from.read(buffer, done, length - done);
            if (count < 0) {
                break;
            }
            done += count;
        }
        return done;
    }

    private Optional<String> laterFile() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(path -> path.getFileName().toString())
                    .filter(other -> other.endsWith(SingleChronicleQueue.SUFFIX) && other.compareTo(name) > 0)
                    .min(Comparator.naturalOrder());
        }
    }

    private void open(String next) throws IOException {
        close();
        try {
            file = new RandomAccessFile(folder.resolve(next).toFile(), "r");
        } catch (FileNotFoundException e) {
            // Retention may have deleted it since the folder was listed.
            if (Files.exists(folder.resolve(next))) {
                throw e;
            }
        }
        name = next;
        position = 0;
        nextPosition = 0;
        nextHeader = 0;
    }
}

package io.mirrormap.audit.queue;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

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
import net.openhft.chronicle.wire.BinaryWireCode;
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

    private static final long NOWHERE = -1;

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

    /** Where the file's header says how far it was written. */
    private long lastWrittenAt = NOWHERE;

    /** A loss that has been reported, and that the cursor could not get past. */
    private long lostAt = NOWHERE;

    private boolean metadata;

    public QueueCursor(Path folder) {
        this.folder = folder;
        bytes.singleThreadedCheckDisabled(true);
    }

    /**
     * Moves to the next document. False means that there is none yet.
     *
     * @throws IllegalStateException if documents are lost here; the next call goes on after them
     */
    public boolean advance() throws IOException {
        while (!readDocument()) {
            Optional<String> later = laterFile();
            long lastWritten = lastWritten();
            // The writer may have finished one more document here before either of those.
            if (readDocument()) {
                return true;
            }
            // A finished file whose header is lost does not say where it ends.
            boolean goesOn = file != null && lastWritten == NOWHERE && later.isPresent() && nextOpening(file) >= 0;
            if (nextPosition != lostAt && (nextPosition <= lastWritten || goesOn)) {
                throw lost("documents are missing, as after a power cut or in a file that is cut short");
            }
            if (later.isEmpty()) {
                return false;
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
            if (position == lostAt) {
                return false;
            }
            throw lost("a document of " + length + " bytes is too long, or the file is cut short");
        }
        if (position == 0) {
            lastWrittenAt = findWritePosition(length);
        }
        metadata = !Wires.isData(header);
        nextHeader = headerAt(padded, available);
        nextPosition = position + Integer.BYTES + padded;
        bytes.readPositionRemaining(0, length);
        return true;
    }

    /** Finds, in the file's header, the first value of the array in which Chronicle notes its last document. */
    private long findWritePosition(int headerLength) {
        String header = new String(buffer, 0, headerLength, ISO_8859_1);
        int field = header.indexOf("writePosition");
        int array = field < 0 ? -1 : header.indexOf(BinaryWireCode.I64_ARRAY, field);
        // The array's capacity and length come first.
        return array < 0 ? NOWHERE : Integer.BYTES + array + 1 + 2 * Long.BYTES;
    }

    /** Where the last finished document starts. It is read twice, since a read that meets a store may be torn. */
    private long lastWritten() throws IOException {
        return file == null || lastWrittenAt == NOWHERE
                ? NOWHERE
                : Math.min(readLong(file, lastWrittenAt), readLong(file, lastWrittenAt));
    }

    private long readLong(RandomAccessFile from, long at) throws IOException {
        return read(from, at, Long.BYTES) < Long.BYTES
                ? NOWHERE
                : bytes.bytesStore().readLong(0);
    }

    /** Moves to the next place where a document is known to start: a writer's opening, or else the last one. */
    private IllegalStateException lost(String what) throws IOException {
        position = nextPosition;
        long opening = file == null ? NOWHERE : nextOpening(file);
        nextPosition = opening >= 0 ? opening : Math.max(position, lastWritten());
        lostAt = opening >= 0 ? NOWHERE : nextPosition;
        nextHeader = 0;
        return new IllegalStateException(what);
    }

    private long nextOpening(RandomAccessFile from) throws IOException {
        // A document has its header, and a byte for the length of its first field's name, before that name.
        int lead = Integer.BYTES + 1;
        int step = buffer.length - Documents.AUDIT_VERSION.length();
        for (long at = nextPosition + lead + 1; at < from.length(); at += step) {
            int found =
                    new String(buffer, 0, read(from, at, buffer.length), ISO_8859_1).indexOf(Documents.AUDIT_VERSION);
            if (found >= 0) {
                return at + found - lead;
            }
        }
        return NOWHERE;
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
        lastWrittenAt = NOWHERE;
        lostAt = NOWHERE;
        position = 0;
        nextPosition = 0;
        nextHeader = 0;
    }
}

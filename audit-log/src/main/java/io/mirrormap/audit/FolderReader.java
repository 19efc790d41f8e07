package io.mirrormap.audit;

import static java.util.Objects.requireNonNull;

import io.mirrormap.MirrorMapException;
import io.mirrormap.audit.AuditEvent.Envelope;
import io.mirrormap.audit.AuditEvent.MapShapes;
import io.mirrormap.audit.AuditEvent.Reason;
import io.mirrormap.audit.queue.Documents;
import io.mirrormap.audit.queue.QueueCursor;
import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.shape.Shapes;
import io.mirrormap.store.EntryView;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import net.openhft.chronicle.wire.ValueIn;
import net.openhft.chronicle.wire.Wire;
import org.jspecify.annotations.Nullable;

/** Turns the documents of one queue into records, and joins the pieces of large entries. Not thread-safe. */
final class FolderReader implements AutoCloseable {
    private final QueueCursor cursor;
    private final StringBuilder kind = new StringBuilder();
    private final Map<String, MapShapes> shapes = new HashMap<>();
    private final Map<Transfer, ByteSink> unfinished = new HashMap<>();
    private @Nullable AuditRecord head;
    private int version = Documents.VERSION;

    FolderReader(Path folder) {
        cursor = new QueueCursor(folder);
    }

    /** Returns the record that {@link #fill} found. */
    @Nullable
    AuditRecord head() {
        return head;
    }

    /** Looks for the next record, unless one is waiting. */
    void fill() {
        try {
            while (head == null && version <= Documents.VERSION && cursor.advance()) {
                head = read(cursor.wire(), cursor.isMetadata());
            }
        } catch (IOException | UncheckedIOException e) {
            throw new MirrorMapException("cannot read " + cursor.place() + ": " + e, e);
        } catch (RuntimeException | AssertionError e) {
            throw damaged(e);
        }
        if (version > Documents.VERSION) {
            throw new MirrorMapException(cursor.place() + " is an audit log of version " + version
                    + ", and this release reads up to version " + Documents.VERSION + "; read it with a newer release");
        }
    }

    void dropHead() {
        head = null;
    }

    @Override
    public void close() {
        try {
            cursor.close();
        } catch (IOException e) {
            throw new MirrorMapException("cannot close " + cursor.place() + ": " + e, e);
        }
    }

    private @Nullable AuditRecord read(Wire wire, boolean metadata) {
        ValueIn first = wire.readEventName(kind);
        if (metadata) {
            if (Documents.AUDIT_VERSION.contentEquals(kind)) {
                version = first.int32();
            } else if (Documents.SHAPES_OF.contentEquals(kind)) {
                shapes.put(
                        first.text(),
                        new MapShapes(text(wire, Documents.KEY_SHAPE), text(wire, Documents.VALUE_SHAPE)));
            }
            return null;
        }
        if (Documents.TARGET_HOST_ID.contentEquals(kind)) {
            return readEvent(first.int32(), wire);
        }
        if (!Documents.MISSING_EVENTS.contentEquals(kind)) {
            throw new IllegalStateException("a document is not one that MirrorMap writes");
        }
        long missing = first.int64();
        return new AuditGap(
                text(wire, Documents.MAP),
                wire.read(Documents.HOST_ID).int32(),
                AuditEvent.instant(wire.read(Documents.TIME_MICROS).int64()),
                AuditEvent.instant(wire.read(Documents.UNTIL_MICROS).int64()),
                missing);
    }

    private @Nullable AuditEvent readEvent(int targetHostId, Wire wire) {
        ValueIn field = wire.read(Documents.REPLICATED_ENTRY);
        long start = wire.bytes().readPosition();
        if (field.readLength() > wire.bytes().readRemaining()) {
            throw new IllegalStateException("an entry is longer than its document");
        }
        wire.bytes().readPosition(start);
        byte[] bytes = field.bytes();
        Envelope envelope = new Envelope(
                text(wire, Documents.MAP),
                wire.read(Documents.HOST_ID).int32(),
                wire.read(Documents.TIME_MICROS).int64(),
                targetHostId,
                reason(text(wire, Documents.REASON)));
        return wire.hasMore() ? readFragment(envelope, bytes, wire) : event(envelope, bytes, bytes.length);
    }

    private @Nullable AuditEvent readFragment(Envelope envelope, byte[] piece, Wire wire) {
        Transfer transfer = new Transfer(
                envelope.map(),
                envelope.targetHostId(),
                wire.read(Documents.TRANSFER).int32());
        int entryLength = wire.read(Documents.ENTRY_LENGTH).int32();
        int position = wire.read(Documents.POSITION).int32();
        ByteSink entry = unfinished.remove(transfer);
        if (position == 0) {
            // It grows as pieces come, so a damaged length allocates nothing.
            entry = new ByteSink(piece.length);
            entry.reset(0, entryLength);
        } else if (entry == null || entry.position() != position) {
            // The pieces before this one fell in a gap, or in a file that has been deleted.
            return null;
        }
        entry.writeBytes(piece);
        if (entry.position() < entryLength) {
            unfinished.put(transfer, entry);
            return null;
        }
        return event(envelope, entry.array(), entryLength);
    }

    private AuditEvent event(Envelope envelope, byte[] bytes, int length) {
        EntryView entry = new EntryView();
        if (!entry.wrap(bytes, 0, length) || entry.length() != length || !entry.isIntact()) {
            throw new IllegalStateException(
                    "the entry sent at " + AuditEvent.instant(envelope.timeMicros()) + " fails its checksum");
        }
        return new AuditEvent(envelope, shapes.getOrDefault(envelope.map(), MapShapes.UNKNOWN), entry);
    }

    private static Reason reason(String text) {
        return switch (text) {
            case Documents.LIVE -> Reason.LIVE;
            case Documents.FIRST_COPY -> Reason.FIRST_COPY;
            case Documents.REPAIR -> Reason.REPAIR;
            default -> throw new IllegalStateException("an event has the unknown reason " + text);
        };
    }

    private static String text(Wire wire, String field) {
        return requireNonNull(wire.read(field).text(), () -> "a document has no " + field);
    }

    private DamagedLogException damaged(Throwable cause) {
        String detail = cause.getMessage() == null ? cause.toString() : cause.getMessage();
        return new DamagedLogException(
                cursor.place() + " is damaged or is not an audit log (" + Shapes.excerpt(detail) + ")", cause);
    }

    private record Transfer(String map, int targetHostId, int number) {}
}

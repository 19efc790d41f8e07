package io.mirrormap.audit.queue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.wire.DocumentContext;
import net.openhft.chronicle.wire.Wire;

/**
 * Appends documents to the file of the current roll cycle. Not thread-safe.
 *
 * <p>Chronicle maps a sparse file, and a store into a hole on a full disk kills the JVM. So zeros are first written
 * ahead of the last document with ordinary writes, which fail with an exception.
 */
final class CycleFile implements AutoCloseable {
    /** Room for a document's other fields, and for an index that Chronicle may put after it. */
    private static final int SLACK_BYTES = 96 * 1024;

    private static final int STEP_BYTES = 64 * 1024;

    private final ExcerptAppender appender;
    private final Path path;
    private final FileChannel channel;
    private final ByteBuffer zeros = ByteBuffer.allocate(STEP_BYTES);
    private long position;
    private long reserved;

    private CycleFile(ExcerptAppender appender, long position) throws IOException {
        this.appender = appender;
        this.position = position;
        this.path = appender.currentFile().toPath();
        this.channel = FileChannel.open(path, StandardOpenOption.WRITE);
    }

    static CycleFile open(SingleChronicleQueue queue, int hostId) throws IOException {
        ExcerptAppender appender = queue.createAppender();
        CycleFile file = null;
        try {
            // The maps' threads take turns under the journal's lock.
            appender.singleThreadedCheckDisabled(true);
            long position;
            // Creates the file, and finds its end.
            try (DocumentContext document = appender.writingDocument(true)) {
                document.wire().write(Documents.AUDIT_VERSION).int32(Documents.VERSION);
                document.wire().write(Documents.OPENED_BY_HOST_ID).int32(hostId);
                position = document.wire().bytes().writePosition();
            }
            file = new CycleFile(appender, position);
            return file;
        } finally {
            if (file == null) {
                appender.close();
            }
        }
    }

    Path path() {
        return path;
    }

    /** The end of the last document. */
    long position() {
        return position;
    }

    void append(String map, int hostId, Event event) throws IOException {
        DocumentContext document = begin(event.length, false);
        Wire wire = document.wire();
        wire.write(Documents.TARGET_HOST_ID).int32(event.targetHostId);
        wire.write(Documents.REPLICATED_ENTRY).bytes(event.view());
        writeOrigin(wire, map, hostId, event.timeMicros);
        wire.write(Documents.REASON).text(Documents.text(event.reason));
        if (event.isFragment) {
            wire.write(Documents.TRANSFER).int32(event.transfer);
            wire.write(Documents.ENTRY_LENGTH).int32(event.entryLength);
            wire.write(Documents.POSITION).int32(event.position);
        }
        commit(document);
    }

    void append(String map, int hostId, Gap gap) throws IOException {
        DocumentContext document = begin(0, false);
        Wire wire = document.wire();
        wire.write(Documents.MISSING_EVENTS).int64(gap.events());
        writeOrigin(wire, map, hostId, gap.fromMicros());
        wire.write(Documents.UNTIL_MICROS).int64(gap.toMicros());
        commit(document);
    }

    void describe(String map, String keyShape, String valueShape) throws IOException {
        DocumentContext document = begin(3 * (keyShape.length() + valueShape.length()), true);
        Wire wire = document.wire();
        wire.write(Documents.SHAPES_OF).text(map);
        wire.write(Documents.KEY_SHAPE).text(keyShape);
        wire.write(Documents.VALUE_SHAPE).text(valueShape);
        commit(document);
    }

    @Override
    public void close() throws IOException {
        try (channel) {
            appender.close();
        }
    }

    private static void writeOrigin(Wire wire, String map, int hostId, long timeMicros) {
        wire.write(Documents.MAP).text(map);
        wire.write(Documents.HOST_ID).int32(hostId);
        wire.write(Documents.TIME_MICROS).int64(timeMicros);
    }

    private DocumentContext begin(int payloadBytes, boolean metadata) throws IOException {
        while (reserved < position + payloadBytes + SLACK_BYTES) {
            reserved = Math.max(reserved, position);
            reserved += channel.write(zeros.clear(), reserved);
        }
        return appender.writingDocument(metadata);
    }

    /**
     * Closing is what publishes a document, so it is not done in a finally block. After a failure the journal drops
     * this writer, and the next one overwrites the half-written document as it would after a kill.
     */
    private void commit(DocumentContext document) {
        position = document.wire().bytes().writePosition();
        document.close();
    }
}

package io.mirrormap.audit.queue;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.replication.spi.SendReason;

/**
 * Hands events from the replicator thread to the log's thread, without locks or allocation. Positions count bytes since
 * the ring was made, so they also serve as tickets.
 *
 * <pre>
 * length 4 | target 1 | reason 1 | is a fragment 1 | time 8 | transfer 4 | entry length 4 | position 4 | bytes
 * </pre>
 */
final class EventRing {
    /** The entry length of an event that is not a fragment. */
    static final int WHOLE = -1;

    private static final int CAPACITY = 4 << 20;
    private static final int HEADER_BYTES = 27;
    private static final int MIN_ENTRY_BYTES = 16;
    private static final int MAX_BATCH_BYTES = Event.MAX_BYTES / MIN_ENTRY_BYTES * (MIN_ENTRY_BYTES + HEADER_BYTES);
    private static final SendReason[] REASONS = SendReason.values();

    private final byte[] ring = new byte[CAPACITY];

    private final ByteSink headerOut = new ByteSink(HEADER_BYTES);
    private long appended;
    private volatile long committed;

    private final byte[] headerBytes = new byte[HEADER_BYTES];
    private final ByteSource headerIn = new ByteSource();
    private volatile long consumed;

    boolean hasRoomForBatch() {
        return appended - consumed <= CAPACITY - MAX_BATCH_BYTES;
    }

    @SuppressWarnings("EnumOrdinal") // The ordinal never leaves this process.
    void appendHeader(
            int target, SendReason reason, long timeMicros, int transfer, int entryLength, int position, int length) {
        if (length > Event.MAX_BYTES || appended - consumed + HEADER_BYTES + length > CAPACITY) {
            throw new IllegalStateException("an audit event of " + length + " bytes was appended without room for it");
        }
        headerOut.reset(0, HEADER_BYTES);
        headerOut.writeInt(length);
        headerOut.writeByte((byte) target);
        headerOut.writeByte((byte) reason.ordinal());
        headerOut.writeBoolean(entryLength != WHOLE);
        headerOut.writeLong(timeMicros);
        headerOut.writeInt(transfer);
        headerOut.writeInt(entryLength);
        headerOut.writeInt(position);
        appendBytes(headerOut.array(), 0, HEADER_BYTES);
    }

    void appendBytes(byte[] from, int offset, int length) {
        int at = (int) (appended & (CAPACITY - 1));
        int first = Math.min(length, CAPACITY - at);
        System.arraycopy(from, offset, ring, at, first);
        System.arraycopy(from, offset + first, ring, 0, length - first);
        appended += length;
    }

    long commit() {
        // Publishes the bytes to the log's thread, which calls committed() before it peeks.
        committed = appended;
        return appended;
    }

    long committed() {
        return committed;
    }

    long consumed() {
        return consumed;
    }

    /** Copies the event at a position below {@link #committed}, and returns the position after it. */
    long peek(long position, Event into) {
        copy(position, headerBytes, HEADER_BYTES);
        headerIn.wrap(headerBytes, 0, HEADER_BYTES);
        into.length = headerIn.readInt();
        into.targetHostId = Byte.toUnsignedInt(headerIn.readByte());
        into.reason = REASONS[headerIn.readByte()];
        into.isFragment = headerIn.readBoolean();
        into.timeMicros = headerIn.readLong();
        into.transfer = headerIn.readInt();
        into.entryLength = headerIn.readInt();
        into.position = headerIn.readInt();
        copy(position + HEADER_BYTES, into.bytes, into.length);
        return position + HEADER_BYTES + into.length;
    }

    void consume(long position) {
        // Lets the replicator thread, which reads this in hasRoomForBatch() and consumed(), send and overwrite them.
        consumed = position;
    }

    private void copy(long position, byte[] into, int length) {
        int at = (int) (position & (CAPACITY - 1));
        int first = Math.min(length, CAPACITY - at);
        System.arraycopy(ring, at, into, 0, first);
        System.arraycopy(ring, 0, into, first, length - first);
    }
}

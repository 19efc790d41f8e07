package io.mirrormap.audit.queue;

import io.mirrormap.replication.spi.SendReason;
import net.openhft.chronicle.bytes.Bytes;

/** One entry, or one piece of a large entry, as the log's thread takes it from the ring. Reused for each. */
final class Event {
    /** The protocol's bound on a batch, and so on one event. */
    static final int MAX_BYTES = 512 * 1024;

    final byte[] bytes = new byte[MAX_BYTES];
    int length;
    int targetHostId;
    SendReason reason = SendReason.LIVE;
    long timeMicros;
    boolean isFragment;
    int transfer;
    int entryLength;
    int position;

    private final Bytes<byte[]> view = Bytes.wrapForRead(bytes);

    Event() {
        // It is made by the thread that opens the log, and then handed to the log's own.
        view.singleThreadedCheckDisabled(true);
    }

    Bytes<byte[]> view() {
        return view.readPositionRemaining(0, length);
    }
}

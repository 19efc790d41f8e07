package io.mirrormap.replication.protocol;

import io.mirrormap.replication.spi.AuditLog;
import io.mirrormap.replication.spi.SendReason;
import io.mirrormap.store.EntryView;
import org.jspecify.annotations.Nullable;

/**
 * Packs one channel's outgoing entries into frames, a batch at a time.
 *
 * <p>An entry is copied here in the same duty cycle in which it is read, so the order on the wire is the order of
 * reading. With an audit log the batch waits here, aside from the link, until it has been logged.
 */
final class Outbox {
    /** Entries read for one batch, sent or not. It bounds a duty cycle. */
    private static final int MAX_READS = 4096;

    private static final int NONE = -1;

    private final Context context;
    private final Channel channel;
    private final @Nullable AuditLog audit;
    private final FrameWriter out;
    private long heldTicket;
    private long timeMicros;
    private int limit;
    private int reads;
    private int entries;
    private long entryBytes;
    private boolean inFrame;
    private int runSegment = NONE;
    private int runFlags;
    private int runStart;

    Outbox(Context context, Channel channel) {
        this.context = context;
        this.channel = channel;
        audit = channel.map.audit;
        out = audit == null ? channel.out() : new FrameWriter();
    }

    /** Lets a logged batch go to the link. Returns whether nothing is held back now. */
    boolean release() {
        if (audit != null && out.pending() > 0) {
            if (audit.logged() < heldTicket) {
                return false;
            }
            out.moveTo(channel.out());
        }
        return true;
    }

    /** Starts a batch, unless a cap, the link or the audit log leaves no room for one. */
    boolean open() {
        int allowance = channel.allowance();
        if (allowance == 0 || (audit != null && !audit.hasRoom())) {
            return false;
        }
        timeMicros = audit == null ? 0 : context.environment.epochMicros();
        limit = out.position() + allowance;
        reads = 0;
        return true;
    }

    boolean hasRoom() {
        return out.position() < limit && reads < MAX_READS;
    }

    void countRead(@Nullable EntryView entry) {
        reads += cost(entry);
    }

    /** What reading an entry counts for. Its checksum is verified, so a long one counts as many. */
    static int cost(@Nullable EntryView entry) {
        return entry == null ? 1 : 1 + entry.length() / 1024;
    }

    void add(int segment, SendReason reason, EntryView entry) {
        if (segment != runSegment || reason.ordinal() != runFlags) {
            beginRun(segment, reason.ordinal());
        }
        int length = entry.length();
        out.putBytes(entry.array(), entry.offset(), length);
        entries++;
        entryBytes += length;
        if (audit != null) {
            audit.append(channel.record.hostId, reason, timeMicros, entry.array(), entry.offset(), length);
        }
    }

    /** Says that the peer, having applied all so far, has the segment up to this sequence. */
    void mark(int segment, long sequence, boolean patient) {
        if (segment != runSegment) {
            beginRun(segment, 0);
        }
        runFlags |= patient ? Wire.RUN_MARK | Wire.RUN_PATIENT : Wire.RUN_MARK;
        endRun();
        out.putLong(sequence);
    }

    /** Says that the marks from here on take a rewind of the segment into account. */
    void resume(int segment) {
        beginRun(segment, Wire.RUN_RESUME);
        endRun();
    }

    /**
     * Adds the next piece of a large entry: its head, or as much of its value as fits.
     *
     * @param snapshot where the value is, or null if it is read from the map
     * @return the position after the piece, or {@link Wire#ABANDONED_POSITION} if a later write has replaced the entry
     */
    int addFragment(int transfer, SendReason reason, EntryView head, @Nullable Snapshot snapshot, int position) {
        beginFragment(transfer, reason, position);
        int room = Math.max(1, limit - out.position());
        int length = position == 0 ? head.headLength() : Math.min(head.length() - position, room);
        int at = out.reserve(length);
        if (position == 0) {
            System.arraycopy(head.array(), head.offset(), out.array(), at, length);
        } else if (!readValue(head, snapshot, position - head.headLength(), at, length)) {
            out.cancel();
            beginFragment(transfer, reason, Wire.ABANDONED_POSITION);
            out.end();
            return Wire.ABANDONED_POSITION;
        }
        if (audit != null) {
            int hostId = channel.record.hostId;
            audit.appendFragment(
                    hostId, reason, timeMicros, transfer, head.length(), position, out.array(), at, length);
        }
        out.end();
        entries += position + length == head.length() ? 1 : 0;
        entryBytes += length;
        return position + length;
    }

    void close() {
        endFrame();
        channel.record.add(Counter.SENT, entries);
        channel.record.add(Counter.SENT_BYTES, entryBytes);
        if (audit != null) {
            heldTicket = entryBytes > 0 ? audit.commit() : heldTicket;
            release();
        }
        entries = 0;
        entryBytes = 0;
    }

    private boolean readValue(EntryView head, @Nullable Snapshot snapshot, int valueOffset, int at, int length) {
        return snapshot == null
                ? channel.map.replica.readValue(head, valueOffset, out.array(), at, length)
                : snapshot.readValue(valueOffset, out.array(), at, length);
    }

    private void beginFragment(int transfer, SendReason reason, int position) {
        endFrame();
        out.begin(FrameType.FRAGMENT, channel.number()).putLong(channel.record.nextTally());
        out.putByte(transfer).putByte(reason.ordinal()).putInt(position);
    }

    private void beginRun(int segment, int flags) {
        endRun();
        if (!inFrame) {
            inFrame = true;
            out.begin(FrameType.DATA, channel.number()).putLong(channel.record.nextTally());
        }
        runSegment = segment;
        runFlags = flags;
        runStart = out.reserve(Wire.RUN_HEADER_BYTES);
    }

    private void endRun() {
        if (runSegment != NONE) {
            byte[] bytes = out.array();
            bytes[runStart] = (byte) runSegment;
            bytes[runStart + 1] = (byte) runFlags;
            Wire.putInt(bytes, runStart + 2, out.position() - runStart - Wire.RUN_HEADER_BYTES);
            runSegment = NONE;
        }
    }

    private void endFrame() {
        endRun();
        if (inFrame) {
            inFrame = false;
            out.end();
        }
    }
}

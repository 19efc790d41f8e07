package io.mirrormap.replication.protocol;

import io.mirrormap.replication.spi.SendReason;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.LargeEntry;
import io.mirrormap.store.Lookahead;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Takes in one peer's entries for one map, and answers with acknowledgements.
 *
 * <p>It keeps nothing for later. If a segment cannot be written now, the peer is told to rewind it, and all that comes
 * for the segment is dropped until the peer says that it has.
 */
final class Receiver {
    private static final SendReason[] REASONS = SendReason.values();

    /** A shorter frame has too few entries for their cache misses to overlap. */
    private static final int FORESEEN_BYTES = 512;

    private final Context context;
    private final Channel channel;
    private final PeerRecord record;
    private final Applier applier;
    private final Lookahead lookahead;
    private final long[] marks = new long[Wire.SEGMENTS];
    private final SegmentSet toAcknowledge = new SegmentSet();
    private final SegmentSet toRewind = new SegmentSet();
    private final SegmentSet dropping = new SegmentSet();
    private final @Nullable Arrival[] arrivals = new Arrival[Wire.TRANSFERS];
    private long acknowledgeNs;
    private long repairEntries;

    /** A large entry on its way into an unpublished block. */
    private static final class Arrival {
        final EntryView head;
        final LargeEntry staged;
        int position;

        Arrival(EntryView head, LargeEntry staged) {
            this.head = head;
            this.staged = staged;
            this.position = head.headLength();
        }
    }

    Receiver(Context context, Channel channel) {
        this.context = context;
        this.channel = channel;
        record = channel.record;
        lookahead = channel.map.lookahead;
        applier = new Applier(context, channel.map, record);
    }

    /** How many entries of repairs have arrived. */
    long repairEntries() {
        return repairEntries;
    }

    void onData(Frame frame) {
        record.hear(frame.getLong());
        if (frame.remaining() >= FORESEEN_BYTES) {
            foresee(frame.array(), frame.take(0), frame.remaining());
        }
        while (frame.remaining() > 0) {
            int segment = frame.getByte();
            int flags = frame.getByte();
            int length = frame.getInt();
            int start = frame.take(length);
            if ((flags & ~Wire.RUN_FLAGS) != 0) {
                throw new ProtocolException("a run has unknown flags " + flags);
            }
            if ((flags & Wire.RUN_RESUME) != 0) {
                dropping.remove(segment);
            }
            if (length > 0 && !dropping.contains(segment)) {
                SendReason reason = Frame.choose(REASONS, flags & Wire.RUN_REASON_MASK);
                account(segment, reason, applier.applyRun(segment, reason, frame.array(), start, start + length));
            }
            if ((flags & Wire.RUN_MARK) != 0) {
                long mark = frame.getLong();
                if (!dropping.contains(segment)) {
                    onMark(segment, mark, (flags & Wire.RUN_PATIENT) != 0);
                }
            }
        }
        applier.publishCounts();
    }

    void onFragment(Frame frame) {
        record.hear(frame.getLong());
        int transfer = frame.getByte();
        SendReason reason = Frame.choose(REASONS, frame.getByte());
        int position = frame.getInt();
        int length = frame.remaining();
        int start = frame.take(length);
        if (transfer >= Wire.TRANSFERS) {
            throw new ProtocolException("it used transfer " + transfer);
        }
        record.add(Counter.RECEIVED_BYTES, length);
        Arrival arrival = arrivals[transfer];
        if (position == 0 || position == Wire.ABANDONED_POSITION) {
            discard(transfer);
            if (position == 0) {
                begin(transfer, Arrays.copyOfRange(frame.array(), start, start + length));
            }
        } else if (arrival != null) {
            if (position != arrival.position || length > arrival.head.length() - position) {
                throw new ProtocolException("a fragment is out of place");
            }
            arrival.staged.write(frame.array(), start, length);
            arrival.position += length;
            if (arrival.staged.isComplete()) {
                int segment = arrival.head.segment();
                account(segment, reason, applier.applyLarge(reason, arrival.head, arrival.staged));
                discard(transfer);
                applier.publishCounts();
            }
        }
    }

    /** Holds the acknowledgements of patient marks back until they are due, unless all are asked for. */
    int writeAnswers(boolean all) {
        int work = 0;
        if (!toAcknowledge.isEmpty() && (all || !toRewind.isEmpty() || context.isDue(acknowledgeNs))) {
            FrameWriter out = channel.begin(FrameType.ACK).putLong(record.nextTally());
            for (int segment = toAcknowledge.poll(); segment >= 0; segment = toAcknowledge.poll()) {
                out.putByte(segment).putLong(marks[segment]);
            }
            out.end();
            work++;
        }
        if (!toRewind.isEmpty()) {
            FrameWriter out = channel.begin(FrameType.REWIND);
            for (int segment = toRewind.poll(); segment >= 0; segment = toRewind.poll()) {
                out.putByte(segment);
            }
            out.end();
            work++;
        }
        return work;
    }

    void close() {
        for (int transfer = 0; transfer < Wire.TRANSFERS; transfer++) {
            discard(transfer);
        }
    }

    private void onMark(int segment, long mark, boolean patient) {
        if (!patient || toAcknowledge.isEmpty()) {
            acknowledgeNs = context.nowNs() + (patient ? Wire.PATIENCE_NS : 0);
        }
        marks[segment] = mark;
        toAcknowledge.add(segment);
    }

    /** Tells the map which entries are coming. What is malformed is left for {@link #onData} to refuse. */
    private void foresee(byte[] bytes, int start, int runsLength) {
        int end = start + runsLength;
        for (int run = start; end - run >= Wire.RUN_HEADER_BYTES; ) {
            int length = Wire.getInt(bytes, run + 2);
            int entries = run + Wire.RUN_HEADER_BYTES;
            if (length < 0 || length > end - entries) {
                break;
            }
            lookahead.addIncoming(bytes[run] & 0xff, bytes, entries, entries + length);
            run = entries + length + ((bytes[run + 1] & Wire.RUN_MARK) == 0 ? 0 : Long.BYTES);
        }
        lookahead.fetchIncoming();
    }

    private void begin(int transfer, byte[] headBytes) {
        EntryView head = new EntryView();
        if (!head.wrap(headBytes, 0, headBytes.length)
                || head.valueLength() <= Wire.WHOLE_VALUE_BYTES
                || head.headLength() != headBytes.length) {
            throw new ProtocolException("the head of a large entry is malformed");
        }
        if (!dropping.contains(head.segment())) {
            LargeEntry staged = applier.stage(head);
            if (staged == null) {
                putOff(head.segment());
            } else {
                arrivals[transfer] = new Arrival(head, staged);
            }
        }
    }

    private void discard(int transfer) {
        Arrival arrival = arrivals[transfer];
        if (arrival != null) {
            arrivals[transfer] = null;
            arrival.staged.abort();
        }
    }

    private void account(int segment, SendReason reason, int entries) {
        if (entries == Applier.PUT_OFF) {
            putOff(segment);
        } else if (reason == SendReason.REPAIR) {
            repairEntries += entries;
        }
    }

    private void putOff(int segment) {
        record.add(Counter.DEFERRED, 1);
        if (!dropping.contains(segment)) {
            dropping.add(segment);
            toRewind.add(segment);
        }
    }
}

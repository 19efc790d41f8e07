package io.mirrormap.replication.protocol;

import io.mirrormap.feed.FeedReader;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Leads the comparison of a map with one peer, a range of segments at a time: sum, send, hear what differs, mend.
 *
 * <p>In the background the host with the lower id leads. A repair on demand goes segment by segment without resting,
 * and ends with an empty digest, whose answer shows that the peer has taken in everything.
 */
final class Comparer {
    private static final long IN_FLIGHT_MICROS = TimeUnit.SECONDS.toMicros(2);
    /** Both sides rest while they sum, and the writes that come meanwhile are as good as in flight. */
    private static final long SUMMING_MICROS = TimeUnit.SECONDS.toMicros(20);

    private static final int ENTRIES_PER_RANGE = 4096;

    private record Request(RepairMode mode, CompletableFuture<RepairResult> result) {}

    private final Context context;
    private final Channel channel;
    private final Sender sender;
    private final Receiver receiver;
    private final MendLane lane;
    private long[] sums = {};
    private final ArrayDeque<Request> requests = new ArrayDeque<>();
    private @Nullable FeedReader reader;
    private @Nullable Digest digest;
    private @Nullable Request running;
    private boolean awaitingReply;
    private boolean leadsInBackground;
    private long nextBackgroundNs;
    private int backgroundSegment;
    private int repairSegment;
    private int differingSegments;
    private long sentBefore;
    private long receivedBefore;
    private long putOffBefore;

    Comparer(Context context, Channel channel, Outbox outbox, Sender sender, Receiver receiver) {
        this.context = context;
        this.channel = channel;
        this.sender = sender;
        this.receiver = receiver;
        lane = new MendLane(channel.map.store, outbox, 1);
    }

    void startBackground() {
        if (!leadsInBackground && context.settings.hostId < channel.record.hostId && context.has(Safeguard.DIGESTS)) {
            leadsInBackground = true;
            nextBackgroundNs = context.nowNs() + context.settings.digestIntervalNs;
        }
    }

    CompletableFuture<RepairResult> enqueue(RepairMode mode) {
        Request request = new Request(mode, new CompletableFuture<>());
        requests.add(request);
        return request.result();
    }

    boolean isMending() {
        return lane.isMending();
    }

    boolean mend() {
        return lane.mend();
    }

    int doWork() {
        if (awaitingReply || lane.isMending()) {
            return 0;
        }
        if (digest == null) {
            digest = nextDigest();
            return digest == null ? 0 : 1;
        }
        if (!digest.isSummed()) {
            reader = reader == null ? new FeedReader(channel.map.store) : reader;
            return digest.sumSlice(context, reader, ENTRIES_PER_RANGE) ? 1 : 0;
        }
        if (channel.allowance() == 0) {
            return 0;
        }
        digest.write(channel.begin(FrameType.DIGEST));
        awaitingReply = true;
        return 1;
    }

    void onReply(Frame frame) {
        Digest compared = digest;
        int length = frame.remaining();
        if (!awaitingReply || compared == null || length > Digest.MAX_BUCKETS / Byte.SIZE) {
            throw new ProtocolException("it answered a digest that was not sent");
        }
        BitSet differing = BitSet.valueOf(ByteBuffer.wrap(frame.array(), frame.take(length), length));
        awaitingReply = false;
        digest = null;
        lane.begin(compared, differing);
        if (compared.purpose == Digest.BACKGROUND) {
            backgroundSegment = compared.endSegment % Wire.SEGMENTS;
            if (backgroundSegment == 0) {
                nextBackgroundNs = context.nowNs() + context.settings.digestIntervalNs;
                channel.record.add(Counter.COMPARISONS, 1);
            }
        } else if (repairSegment++ < Wire.SEGMENTS) {
            differingSegments += differing.isEmpty() ? 0 : 1;
        } else {
            channel.record.add(Counter.COMPARISONS, 1);
            boolean incomplete = !compared.is(RepairMode.VERIFY) && putOff() > putOffBefore;
            finish(incomplete ? "a segment was locked or a disk was full, so some entries may be missing; repeat" : "");
        }
    }

    void close(String reason) {
        while (running != null || startRequest()) {
            finish("the link closed: " + reason);
        }
    }

    private long[] sums() {
        sums = sums.length == 0 ? new long[Digest.MAX_BUCKETS] : sums;
        return sums;
    }

    private @Nullable Digest nextDigest() {
        if (running != null || startRequest()) {
            int purpose = Objects.requireNonNull(running).mode().ordinal() + 1;
            return new Digest(
                    sums(), purpose, repairSegment, Math.min(repairSegment + 1, Wire.SEGMENTS), expiryTime(), 0, 0);
        }
        if (!leadsInBackground || !context.isDue(nextBackgroundNs)) {
            return null;
        }
        long now = channel.map.store.now();
        return new Digest(
                sums(),
                Digest.BACKGROUND,
                backgroundSegment,
                Wire.SEGMENTS,
                expiryTime(),
                now - IN_FLIGHT_MICROS,
                now + SUMMING_MICROS);
    }

    /** A little after the later of the two clocks, so that neither side has dropped an entry that the other counts. */
    private long expiryTime() {
        return channel.map.store.now() + Math.max(0, channel.clockSkewMicros()) + IN_FLIGHT_MICROS;
    }

    private boolean startRequest() {
        running = requests.poll();
        if (running != null) {
            repairSegment = 0;
            differingSegments = 0;
            sentBefore = lane.entriesSent();
            receivedBefore = receiver.repairEntries();
            putOffBefore = putOff();
        }
        return running != null;
    }

    private long putOff() {
        return sender.rewinds() + channel.record.count(Counter.DEFERRED);
    }

    private void finish(String problem) {
        Request request = Objects.requireNonNull(running);
        running = null;
        long sent = lane.entriesSent() - sentBefore;
        long received = receiver.repairEntries() - receivedBefore;
        int hostId = channel.record.hostId;
        request.result()
                .complete(new RepairResult(channel.map.name(), hostId, differingSegments, sent, received, problem));
    }
}

package io.mirrormap.replication.protocol;

import io.mirrormap.feed.FeedReader;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Answers a peer's digest: compares it, sends this side's entries where it differs, and then says where that was. */
final class DigestResponder {
    private final Context context;
    private final Channel channel;
    private final MendLane lane;
    private long[] sums = {};
    private @Nullable FeedReader reader;
    private @Nullable Digest digest;
    private @Nullable BitSet differing;

    DigestResponder(Context context, Channel channel, Outbox outbox) {
        this.context = context;
        this.channel = channel;
        lane = new MendLane(channel.map.store, outbox, 2);
    }

    void onDigest(Frame frame) {
        if (digest != null) {
            throw new ProtocolException("it sent a digest before the last one was answered");
        }
        sums = sums.length == 0 ? new long[Digest.MAX_BUCKETS] : sums;
        digest = Digest.read(frame, sums);
    }

    boolean isMending() {
        return lane.isMending();
    }

    boolean mend() {
        return lane.mend();
    }

    int doWork() {
        if (digest == null || lane.isMending()) {
            return 0;
        }
        if (!digest.isSummed()) {
            reader = reader == null ? new FeedReader(channel.map.store) : reader;
            return digest.sumSlice(context, reader, Long.MAX_VALUE) ? 1 : 0;
        }
        if (differing == null) {
            differing = digest.differences();
            lane.begin(digest, differing);
        } else {
            byte[] bits = differing.toByteArray();
            channel.begin(FrameType.DIGEST_REPLY).putBytes(bits, 0, bits.length).end();
            digest = null;
            differing = null;
        }
        return 1;
    }
}

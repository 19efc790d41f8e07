package io.mirrormap.replication.protocol;

import io.mirrormap.replication.spi.SendReason;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Store;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Sends every entry, tombstones included, of the buckets in which a digest differed. */
final class MendLane extends Lane {
    private final Outbox outbox;
    private @Nullable Digest digest;
    private BitSet buckets = new BitSet();
    private int nextSegment;
    private long entriesSent;

    MendLane(Store store, Outbox outbox, int transfer) {
        super(store, outbox, transfer, true);
        this.outbox = outbox;
    }

    /** Starts on what the digest's purpose asks for, which may be nothing. */
    void begin(Digest compared, BitSet differing) {
        boolean wanted = compared.is(RepairMode.FULL) || (!compared.is(RepairMode.VERIFY) && !differing.isEmpty());
        digest = wanted && compared.firstSegment < compared.endSegment ? compared : null;
        buckets = differing;
        nextSegment = compared.firstSegment;
    }

    boolean isMending() {
        return digest != null;
    }

    long entriesSent() {
        return entriesSent;
    }

    /** Fills the batch. Returns whether there was anything to do. */
    boolean mend() {
        boolean mending = isMending();
        while (isMending() && outbox.hasRoom()) {
            if (segment() == IDLE) {
                start(nextSegment++, 0, SendReason.REPAIR);
            }
            pump();
        }
        return mending;
    }

    @Override
    boolean takes(EntryView entry) {
        return digest != null && (digest.is(RepairMode.FULL) || buckets.get(digest.bucket(entry)));
    }

    @Override
    void onPassed(int segment, long through, int sent) {
        entriesSent += sent;
        if (digest != null && nextSegment == digest.endSegment) {
            digest = null;
        }
    }
}

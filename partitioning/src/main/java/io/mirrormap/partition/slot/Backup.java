package io.mirrormap.partition.slot;

import io.mirrormap.MirrorMapException;
import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.link.Heartbeats;
import io.mirrormap.partition.link.Kind;
import io.mirrormap.partition.link.Peer;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.store.EntryView;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The receiving end of a {@link BackupStream}.
 *
 * <p>A copy that differs is overwritten, never merged by stamp, and never emptied first: every entry of the primary's
 * replaces this host's, and only then is whatever was not replaced swept away. So an in-sync copy keeps every
 * acknowledged write throughout, should the primary die halfway.
 */
final class Backup {
    /** A comparison under way. */
    private record Check(
            Peer primary, int linkNumber, long revision, long sum, long completeFrom, List<Receipts.Sent> receipts) {}

    private final Holding holding;
    private final int slot;
    private final EntryView entry = new EntryView();

    private long epoch;
    private long revision;
    private long streamEpoch;
    private long streamId;
    private int lastPrimary;
    private long notBeforeNs;
    private long staleThrough;
    private @Nullable Check check;
    private @Nullable FeedReader sweep;
    private @Nullable Digest digest;

    Backup(Holding holding, int slot) {
        this.holding = holding;
        this.slot = slot;
        // An earlier run of this host may have made a promise just before it ended.
        this.notBeforeNs = Clock.nowNs() + Heartbeats.promiseNs(holding.peers().failureTimeoutNs());
    }

    /**
     * This host becomes the primary. Returns when it may start: when its last promise to the earlier primary ends.
     *
     * <p>Only the host whose stream this copy last accepted can be reading under such a promise, as that host itself
     * waited out the one before it.
     */
    long takeOver(boolean handedOver) {
        if (!handedOver && lastPrimary != holding.hostId()) {
            Peers peers = holding.peers();
            long promisedNs = lastPrimary == 0
                    ? peers.promisedUntilNs()
                    : peers.get(lastPrimary).promisedUntilNs();
            notBeforeNs = Math.max(notBeforeNs, promisedNs);
        }
        lastPrimary = holding.hostId();
        return handedOver ? 0 : notBeforeNs;
    }

    boolean isChecking() {
        return check != null;
    }

    void onTable(long newEpoch, long newRevision) {
        if (newEpoch != epoch) {
            refuseCheck();
        }
        epoch = newEpoch;
        revision = newRevision;
    }

    /** Stops following the stream, whose next message will be refused. */
    void leave() {
        refuseCheck();
        streamId = 0;
    }

    /** A primary waits for the answer to a comparison for as long as the link lasts, so one given up is answered. */
    private void refuseCheck() {
        if (check != null) {
            answer(check.primary, streamEpoch, streamId, Answer.REFUSED, 0);
        }
        cancelCheck();
    }

    void onCheck(Peer from, long offeredEpoch, long offeredId, ByteSource in) {
        long primaryRevision = in.readLong();
        boolean afterCopy = in.readBoolean();
        if (!Epochs.isCurrent(offeredEpoch, epoch) || (afterCopy && offeredId != streamId)) {
            answer(from, offeredEpoch, offeredId, Answer.REFUSED, 0);
            return;
        }
        streamEpoch = offeredEpoch;
        streamId = offeredId;
        lastPrimary = from.id();
        cancelCheck();
        check = new Check(from, from.linkNumber(), primaryRevision, in.readLong(), in.readLong(), Receipts.readAll(in));
        if (afterCopy && staleThrough > 0) {
            sweep = holding.file().newReader();
            sweep.start(slot, 0);
        }
    }

    /** Whether every entry that has come by this stream was stored. Once one was not, this stays false. */
    boolean follows(long offeredEpoch, long offeredId) {
        return Epochs.isCurrent(offeredEpoch, epoch) && offeredId == streamId;
    }

    void onEntries(Peer from, long offeredEpoch, long offeredId, ByteSource in) {
        if (!follows(offeredEpoch, offeredId)) {
            answer(from, offeredEpoch, offeredId, Answer.REFUSED, 0);
            return;
        }
        cancelCheck();
        try {
            for (int length; (length = in.readInt()) != 0; ) {
                int offset = in.position();
                in.skip(length);
                if (!entry.wrap(in.array(), offset, length)) {
                    throw new IllegalArgumentException("host " + from.id() + " sent a malformed entry");
                }
                List<Receipts.Sent> receipts = Receipts.readAll(in);
                holding.file().overwrite(slot, entry);
                holding.receipts().accept(slot, receipts);
            }
            answer(from, offeredEpoch, offeredId, Answer.RECEIVED, in.readLong());
        } catch (MirrorMapException e) {
            refuse(from, e);
        }
    }

    /** Does a slice of the comparison under way, if any, and returns whether there is more. */
    boolean advance() {
        Check running = check;
        if (running == null || running.primary.linkNumber() != running.linkNumber) {
            cancelCheck();
            return false;
        }
        if (revision < running.revision) {
            // Under its older table this host might yet drop the copy that it would be vouching for.
            return false;
        }
        if (sweep != null) {
            try {
                sweep(sweep);
            } catch (MirrorMapException e) {
                refuse(running.primary, e);
            }
            return true;
        }
        if (digest == null) {
            digest = new Digest(holding.file(), slot);
        }
        if (!digest.advance()) {
            return true;
        }
        boolean equal = digest.sum() == running.sum;
        cancelCheck();
        if (equal) {
            holding.receipts().replace(slot, running.receipts, running.completeFrom);
        } else {
            holding.receipts().forget(slot);
            staleThrough = holding.file().sequence(slot);
        }
        answer(running.primary, streamEpoch, streamId, equal ? Answer.EQUAL : Answer.DIFFERENT, 0);
        return false;
    }

    private void sweep(FeedReader reader) {
        for (int i = 0; i < Digest.SLICE_ENTRIES; i++) {
            EntryView found = holding.file().next(reader);
            if (found == null) {
                sweep = null;
                return;
            }
            if (!found.isTombstone() && found.sequence() <= staleThrough) {
                holding.file().write(slot, SlotFile.keyOf(found), null, 0);
            }
        }
    }

    private void refuse(Peer primary, MirrorMapException cause) {
        holding.file().noteWriteFailure(cause);
        cancelCheck();
        answer(primary, streamEpoch, streamId, Answer.REFUSED, 0);
        leave();
    }

    private void cancelCheck() {
        check = null;
        sweep = null;
        digest = null;
    }

    private void answer(Peer to, long offeredEpoch, long offeredId, Answer answer, long through) {
        ByteSink out = holding.begin(to, Kind.ANSWER, slot, offeredEpoch, offeredId);
        out.writeByte((byte) answer.ordinal());
        out.writeLong(through);
        to.end();
    }
}

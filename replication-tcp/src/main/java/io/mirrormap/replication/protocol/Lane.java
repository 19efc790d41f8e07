package io.mirrormap.replication.protocol;

import io.mirrormap.feed.FeedReader;
import io.mirrormap.replication.spi.SendReason;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Store;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One pass at a time over a segment's changes, into the outbox. A pass may span many batches. */
abstract class Lane {
    static final int IDLE = -1;

    private final Store store;
    private final Outbox outbox;
    private final int transfer;
    private final boolean checked;
    private @Nullable FeedReader reader;
    private SendReason reason = SendReason.LIVE;
    private int segment = IDLE;
    private @Nullable EntryView large;
    private @Nullable Snapshot snapshot;
    private int largePosition;
    private int sent;
    private boolean spoiled;

    /** A lane that is not checked must verify the checksums of what it takes. */
    Lane(Store store, Outbox outbox, int transfer, boolean checked) {
        this.checked = checked;
        this.store = store;
        this.outbox = outbox;
        this.transfer = transfer;
    }

    /** Whether this lane sends the entry. */
    abstract boolean takes(EntryView entry);

    /**
     * A pass has ended, and the lane is idle.
     *
     * @param through how far the pass reached, or -1 if something that it should have sent did not get there
     */
    abstract void onPassed(int segment, long through, int entriesSent);

    /**
     * What to send in place of a large entry that was replaced on its way, or null to let the pass fail. Only a lane
     * that holds the segment's marks back may send what is no longer current: nothing can be purged behind its back.
     */
    @Nullable
    Snapshot successorOf(EntryView replaced) {
        return null;
    }

    final void start(int segment, long afterSequence, SendReason reason) {
        if (reader == null) {
            reader = new FeedReader(store, checked);
        }
        reader.start(segment, afterSequence);
        this.segment = segment;
        this.reason = reason;
        sent = 0;
        spoiled = false;
    }

    /** The segment of the pass under way, or {@link #IDLE}. */
    final int segment() {
        return segment;
    }

    /** Ends the pass under way, as one that failed. */
    final void giveUp() {
        dropLarge();
        finish(-1);
    }

    /** Lets go of the large entry under way, if there is one. */
    final void dropLarge() {
        large = null;
        if (snapshot != null) {
            snapshot.close();
            snapshot = null;
        }
    }

    /** Goes on with the pass until it ends or the batch is full. */
    final void pump() {
        FeedReader changes = Objects.requireNonNull(reader);
        while (outbox.hasRoom()) {
            if (large != null) {
                sendFragment(large);
                continue;
            }
            EntryView entry = changes.next();
            outbox.countRead(entry);
            if (entry == null) {
                finish(spoiled ? -1 : changes.through());
                return;
            }
            if (takes(entry)) {
                sent++;
                if (entry.isWhole()) {
                    outbox.add(segment, reason, entry);
                } else {
                    large = entry;
                    largePosition = 0;
                }
            }
        }
    }

    private void sendFragment(EntryView head) {
        largePosition = outbox.addFragment(transfer, reason, head, snapshot, largePosition);
        if (largePosition == head.length()) {
            dropLarge();
        } else if (largePosition == Wire.ABANDONED_POSITION) {
            dropLarge();
            snapshot = successorOf(head);
            large = snapshot == null ? null : snapshot.head;
            largePosition = 0;
            spoiled |= snapshot == null;
        }
    }

    private void finish(long through) {
        int passed = segment;
        segment = IDLE;
        onPassed(passed, through, sent);
    }
}

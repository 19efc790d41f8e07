package io.mirrormap.feed;

import io.mirrormap.store.EntryView;
import io.mirrormap.store.Fetcher;
import io.mirrormap.store.Store;
import io.mirrormap.store.TagRing;
import io.mirrormap.store.TagScan;
import io.mirrormap.store.WordReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One pass over the changes of one segment, latest only. It follows the ring while it can, and scans the segment once
 * it has fallen off. It takes no lock, holds no backlog, and can rest between calls for any time. For one thread.
 *
 * <p>When a pass has ended, every key that changed up to {@link #through()} has been given at that change or a later
 * one, unless its tombstone was purged. So a cursor can move there.
 */
public final class FeedReader {
    private static final int AHEAD_SLOTS = 32;

    private final Store store;
    private final Fetcher fetcher;
    private final TagRing ring;
    private final TagScan scan;

    /** Tags given ahead of their last record, so that a hot key is given once. Forgetting one only repeats it. */
    private final int[] givenAhead = new int[AHEAD_SLOTS];

    private boolean anyAhead = true;
    private int segment;
    private long position;
    private long through;
    private boolean scanning;

    /** Verifies each entry's checksum. */
    public FeedReader(Store store) {
        this(store, true);
    }

    public FeedReader(Store store, boolean checked) {
        this.store = store;
        this.fetcher = store.newFetcher(checked);
        this.ring = store.newTagRing();
        this.scan = store.newTagScan();
    }

    /** Starts a pass. From sequence 0 it gives every key, tombstones included, and none twice. */
    public void start(int newSegment, long afterSequence) {
        segment = newSegment;
        position = afterSequence;
        through = store.sequence(segment);
        scanning = false;
        ring.forget();
        fetcher.forgetPending();
        if (anyAhead) {
            Arrays.fill(givenAhead, -1);
            anyAhead = false;
        }
        if (afterSequence == 0) {
            startScan();
        }
    }

    /** Returns the next entry, read now and valid until the next call, or null at the end of the pass. */
    public @Nullable EntryView next() {
        EntryView entry = fetcher.nextPending();
        while (entry == null && !scanning && position < through) {
            entry = followRing();
        }
        while (entry == null && scanning) {
            int tag = scan.next();
            if (tag < 0) {
                break;
            }
            entry = fetcher.scanned(scan, segment, tag, position + 1);
        }
        return entry;
    }

    /** A short way to {@link #next} for a key and a value of one word each, unverified. If it fails, call that. */
    public boolean nextWords(WordReader words, long[] pair) {
        return scanning && words.takeNext(scan, segment, pair);
    }

    public long through() {
        return through;
    }

    public boolean isScan() {
        return scanning;
    }

    /** Returns how many damaged entries this reader has passed over. */
    public long damaged() {
        return fetcher.damaged();
    }

    /** Copies a piece of a value that came as a head only. Returns false if the entry has been replaced since. */
    public boolean readValue(EntryView head, int valueOffset, byte[] into, int offset, int length) {
        return fetcher.readValue(head, valueOffset, into, offset, length);
    }

    private @Nullable EntryView followRing() {
        long sequence = position + 1;
        int tag = ring.tagOf(segment, sequence, through);
        if (tag < 0) {
            startScan();
            return null;
        }
        position = sequence;
        while (givenAhead[tag % AHEAD_SLOTS] != tag) {
            if (fetcher.locateChange(segment, tag, sequence) > through) {
                // The successor's record lies beyond this pass, so it must be given in its predecessor's place.
                givenAhead[tag % AHEAD_SLOTS] = tag;
                anyAhead = true;
                return fetcher.all(segment, tag, sequence);
            }
            int located = fetcher.located(sequence);
            if (located < 0) {
                return null;
            }
            if (fetcher.copy(located)) {
                return fetcher.vetted(located);
            }
        }
        return null;
    }

    private void startScan() {
        scanning = true;
        scan.start(segment, position, 0);
    }
}

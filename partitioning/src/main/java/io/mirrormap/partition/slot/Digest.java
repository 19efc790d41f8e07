package io.mirrormap.partition.slot;

import io.mirrormap.feed.FeedReader;
import io.mirrormap.store.EntryView;

/**
 * Sums the digests of a slot's entries, in slices short enough for the replicator thread. The slot must not change
 * meanwhile. Tombstones are left out, as each host purges its own in its own time.
 */
final class Digest {
    static final int SLICE_ENTRIES = 2048;

    private final SlotFile file;
    private final FeedReader reader;
    private long sum;

    Digest(SlotFile file, int slot) {
        this.file = file;
        reader = file.newReader();
        reader.start(slot, 0);
    }

    /** Does one slice, and returns whether it was the last. */
    boolean advance() {
        for (int i = 0; i < SLICE_ENTRIES; i++) {
            EntryView entry = file.next(reader);
            if (entry == null) {
                return true;
            }
            if (!entry.isTombstone()) {
                sum += entry.digest();
            }
        }
        return false;
    }

    long sum() {
        return sum;
    }
}

package io.mirrormap.partition.slot;

import io.mirrormap.MirrorMapException;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.partition.table.Table;
import io.mirrormap.store.EntryView;
import java.util.function.IntPredicate;

/**
 * Removes expired entries from the slots of which this host is the primary.
 *
 * <p>It writes ordinary tombstones, which reach the backups by the feed. If each host expired entries by its own clock,
 * copies that are in sync would have different digests.
 */
final class Reaper {
    private static final int ENTRIES_PER_TICK = 8 * Digest.SLICE_ENTRIES;

    private final SlotFile file;
    private final FeedReader reader;

    /** For each slot, a time before which none of its entries expires; 0 if the slot has to be looked at. */
    private final long[] earliestExpiry = new long[Table.SLOTS];

    private int slot;
    private boolean scanning;

    Reaper(SlotFile file) {
        this.file = file;
        this.reader = file.newReader();
    }

    void noteExpiry(int written, long expiry) {
        if (expiry != 0) {
            earliestExpiry[written] = Math.min(earliestExpiry[written], expiry);
        }
    }

    /** The slot may hold entries that this has not seen. */
    void forget(int taken) {
        earliestExpiry[taken] = 0;
        scanning &= slot != taken;
    }

    /** Does a bounded amount of work on the slots that may be written now. */
    void tick(IntPredicate writable) {
        long now = file.now();
        int budget = ENTRIES_PER_TICK;
        for (int visited = 0; visited < Table.SLOTS; visited++) {
            if ((scanning || earliestExpiry[slot] <= now) && writable.test(slot)) {
                budget = scan(now, budget);
                if (scanning) {
                    return;
                }
            } else if (scanning) {
                forget(slot);
            }
            slot = (slot + 1) % Table.SLOTS;
        }
    }

    private int scan(long now, int budget) {
        if (!scanning) {
            scanning = true;
            earliestExpiry[slot] = Long.MAX_VALUE;
            reader.start(slot, 0);
        }
        for (int left = budget; left > 0; left--) {
            EntryView entry = file.next(reader);
            if (entry == null) {
                scanning = false;
                return left;
            }
            if (entry.isLiveAt(now)) {
                noteExpiry(slot, entry.expiry());
            } else if (!entry.isTombstone() && !remove(SlotFile.keyOf(entry))) {
                forget(slot);
                return 0;
            }
        }
        return 0;
    }

    private boolean remove(byte[] key) {
        try {
            file.write(slot, key, null, 0);
            return true;
        } catch (MirrorMapException e) {
            file.noteWriteFailure(e);
            return false;
        }
    }
}

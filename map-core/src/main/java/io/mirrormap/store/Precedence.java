package io.mirrormap.store;

import io.mirrormap.file.Heap;

/** Which of two writes of a key wins. The order is total and the same on every host, which is why hosts converge. */
final class Precedence {
    private Precedence() {}

    /**
     * Returns more than 0 if an incoming entry beats the stored one, and 0 if they are one write.
     *
     * @param staged where the incoming entry lies in the file, or 0 if its value is in its view
     */
    static int compare(EntryView incoming, long staged, Heap heap, long stored, long now) {
        // The newer stamp, then the smaller host id.
        int order = Long.compare(incoming.stampWord ^ 0xFF, heap.get(stored + Entries.STAMP) ^ 0xFF);
        return order != 0 ? order : breakTie(incoming, staged, heap, stored, now);
    }

    /** Different writes get here only from files without a host id, or from a host that was wound back. */
    private static int breakTie(EntryView incoming, long staged, Heap heap, long stored, long now) {
        int lengths = Entries.lengthsAt(heap, stored);
        long expiry = Entries.expiryAt(heap, stored, lengths);
        boolean tombstone = Entries.isTombstone(lengths);
        // A remove, then the later expiry, so that an entry ranks the same before and after it is reclaimed.
        int order = Boolean.compare(incoming.isTombstone() && incoming.expiry == 0, tombstone && expiry == 0);
        if (order == 0) {
            order = Long.compareUnsigned(incoming.expiry - 1, expiry - 1);
        }
        if (order != 0) {
            return order;
        }
        if (incoming.isTombstone() || tombstone) {
            // One write, reclaimed on one side. Each host lets it expire by its own clock.
            return incoming.isTombstone() && !tombstone && expiry <= now ? 1 : 0;
        }
        int length = Entries.valueLengthAt(heap, stored, lengths);
        long value = stored + Entries.valueOffset(lengths);
        int common = Math.min(length, incoming.valueLength);
        for (int at = 0; at < common; at++) {
            byte theirs = staged == 0
                    ? incoming.array[incoming.valueOffset() + at]
                    : heap.getByte(staged + Entries.STAMP + incoming.headLength() + at);
            if (theirs != heap.getByte(value + at)) {
                return Byte.compareUnsigned(theirs, heap.getByte(value + at));
            }
        }
        return Integer.compare(incoming.valueLength, length);
    }
}

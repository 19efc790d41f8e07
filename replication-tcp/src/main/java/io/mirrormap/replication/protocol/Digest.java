package io.mirrormap.replication.protocol;

import io.mirrormap.feed.FeedReader;
import io.mirrormap.store.EntryView;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Sums of the hashes of the live entries in a range of segments, in buckets by key.
 *
 * <p>One side adds its entries up and sends the sums. The other takes its own entries off, and the buckets that are
 * left differ. Both judge expiry at one time, and leave out the same stamps: those near enough to now to be in flight.
 */
final class Digest {
    /** The purpose of a background comparison. That of a repair is its mode's ordinal plus one. */
    static final int BACKGROUND = 0;

    static final int MAX_BUCKETS = 1024;

    private static final int MIN_BUCKETS = 16;
    private static final int ENTRIES_PER_BUCKET = 8;
    private static final int ENTRIES_PER_SLICE = 512;
    private static final RepairMode[] MODES = RepairMode.values();

    final int purpose;
    final int firstSegment;
    int endSegment;

    private final long expiryTime;
    private final long inFlightFrom;
    private final long inFlightTo;
    private final long[] sums;
    private int buckets = MAX_BUCKETS;
    private int segment;
    private boolean reading;
    private long entries;

    /** The sums go into an array of {@link #MAX_BUCKETS}, which serves one digest after another. */
    Digest(
            long[] sums,
            int purpose,
            int firstSegment,
            int endSegment,
            long expiryTime,
            long inFlightFrom,
            long inFlightTo) {
        this.purpose = purpose;
        this.firstSegment = firstSegment;
        this.endSegment = endSegment;
        this.expiryTime = expiryTime;
        this.inFlightFrom = inFlightFrom;
        this.inFlightTo = inFlightTo;
        segment = firstSegment;
        this.sums = sums;
        Arrays.fill(sums, 0);
    }

    /** Reads the other side's sums, negated, so that adding this side's entries leaves zero where they agree. */
    static Digest read(Frame frame, long[] sums) {
        Digest digest = new Digest(
                sums,
                frame.getByte(),
                frame.getInt(),
                frame.getInt(),
                frame.getLong(),
                frame.getLong(),
                frame.getLong());
        int buckets = frame.remaining() / Long.BYTES;
        if (digest.purpose > MODES.length
                || digest.firstSegment < 0
                || digest.firstSegment > digest.endSegment
                || digest.endSegment > Wire.SEGMENTS
                || Integer.bitCount(buckets) != 1
                || buckets > MAX_BUCKETS) {
            throw new ProtocolException("a digest is malformed");
        }
        digest.buckets = buckets;
        for (int bucket = 0; bucket < buckets; bucket++) {
            sums[bucket] = -frame.getLong();
        }
        return digest;
    }

    /** Writes the sums, folded into no more buckets than the entries are worth. */
    void write(FrameWriter out) {
        buckets = MIN_BUCKETS;
        while (buckets < sums.length && (long) buckets * ENTRIES_PER_BUCKET < entries) {
            buckets *= 2;
        }
        for (int bucket = buckets; bucket < sums.length; bucket++) {
            sums[bucket & (buckets - 1)] += sums[bucket];
        }
        out.putByte(purpose).putInt(firstSegment).putInt(endSegment);
        out.putLong(expiryTime).putLong(inFlightFrom).putLong(inFlightTo);
        for (int bucket = 0; bucket < buckets; bucket++) {
            out.putLong(sums[bucket]);
        }
        out.end();
    }

    boolean is(RepairMode mode) {
        return purpose == mode.ordinal() + 1;
    }

    boolean isSummed() {
        return segment == endSegment;
    }

    /**
     * Adds a slice of entries, within the share of time that background work has.
     *
     * @param enoughEntries the range ends early, with the segment that brings the count to this
     * @return false if the slice has to wait
     */
    boolean sumSlice(Context context, FeedReader reader, long enoughEntries) {
        if (purpose == BACKGROUND && !context.digestPacer.isRested(context)) {
            return false;
        }
        long startNs = context.environment.nanoTime();
        int reads = 0;
        while (reads < ENTRIES_PER_SLICE && segment < endSegment) {
            if (!reading) {
                reading = true;
                reader.start(segment, 0);
            }
            EntryView entry = reader.next();
            reads += Outbox.cost(entry);
            if (entry == null) {
                reading = false;
                segment++;
                endSegment = entries >= enoughEntries ? segment : endSegment;
            } else if (entry.isLiveAt(expiryTime) && (entry.stamp() < inFlightFrom || entry.stamp() >= inFlightTo)) {
                sums[bucket(entry)] += entry.digest();
                entries++;
            }
        }
        if (purpose == BACKGROUND) {
            context.digestPacer.charge(context, startNs, reads);
        }
        context.turns++;
        return true;
    }

    int bucket(EntryView entry) {
        return (int) Wire.mix(entry.keyHash()) & (buckets - 1);
    }

    BitSet differences() {
        BitSet differing = new BitSet();
        for (int bucket = 0; bucket < buckets; bucket++) {
            differing.set(bucket, sums[bucket] != 0);
        }
        return differing;
    }
}

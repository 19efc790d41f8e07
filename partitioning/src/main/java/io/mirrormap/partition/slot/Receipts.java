package io.mirrormap.partition.slot;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.link.Bytes;
import io.mirrormap.partition.request.Request;
import io.mirrormap.partition.table.Table;
import io.mirrormap.store.EntryView;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The latest applied write of each caller's lane, with its result, by which a retry is applied once.
 *
 * <p>A receipt reaches a backup in the same message as the entry that holds its write, or the later one that replaced
 * it. Receipts live on the heap, so a copy can hold writes whose receipts are gone; {@link #completeFrom} says which.
 */
final class Receipts {
    private static final long NEVER = Long.MAX_VALUE;
    private static final long KEPT_NS = 2 * Request.MAX_RETRY_NS;
    private static final byte[] NO_KEY = new byte[0];

    /** Results are old values, which may be large. Past this many bytes in one message, receipts go without them. */
    private static final int MAX_RESULT_BYTES = 20 << 20;

    private static final byte[] RESULT_DROPPED = new byte[0];

    /** A lane's receipt, linked into its slot's list in the order of the writes. */
    static final class Receipt {
        private final long lane;
        private long number;
        private int attempt;
        private int slot = -1;
        private long sequence;
        private long recordedNs;
        private byte[] key = NO_KEY;
        private byte @Nullable [] result;
        private @Nullable Receipt older;
        private @Nullable Receipt newer;

        private Receipt(long lane) {
            this.lane = lane;
        }

        boolean hasLostItsResult() {
            return result == RESULT_DROPPED;
        }

        byte @Nullable [] result() {
            return result;
        }
    }

    /** A receipt as it travels. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
    record Sent(long lane, long number, byte @Nullable [] result) {}

    private final Map<Long, Receipt> byLane = new HashMap<>();
    private final @Nullable Receipt[] newest = new Receipt[Table.SLOTS];
    private final long[] completeFrom = new long[Table.SLOTS];
    private long nowNs;
    private long nextExpiryNs;

    Receipts() {
        Arrays.fill(completeFrom, NEVER);
    }

    /** The epoch from which on every write in this host's copy of the slot has its receipt here. */
    long completeFrom(int slot) {
        return completeFrom[slot];
    }

    /** This host orders the slot's writes from this epoch on, and so sees them all. */
    void beginEpoch(int slot, long epoch) {
        completeFrom[slot] = Math.min(completeFrom[slot], epoch);
    }

    @Nullable
    Receipt find(long lane, long number) {
        Receipt receipt = byLane.get(lane);
        return receipt != null && receipt.number == number && receipt.slot >= 0 ? receipt : null;
    }

    /** Whether the caller has gone on to a later write or attempt, so that this request is a straggler from a dead link. */
    boolean isOutdated(long lane, long number, int attempt) {
        Receipt receipt = byLane.get(lane);
        return receipt != null && (receipt.number > number || (receipt.number == number && receipt.attempt > attempt));
    }

    /** Shuts out the earlier attempts at a write, which must not be applied after this one has said that it was not. */
    void noteAttempt(long lane, long number, int attempt) {
        Receipt receipt = byLane.computeIfAbsent(lane, Receipt::new);
        unlink(receipt);
        receipt.number = number;
        receipt.attempt = attempt;
        receipt.recordedNs = nowNs;
    }

    void record(long lane, long number, int slot, long sequence, byte[] key, byte @Nullable [] result) {
        Receipt receipt = byLane.computeIfAbsent(lane, Receipt::new);
        if (number < receipt.number) {
            return;
        }
        unlink(receipt);
        receipt.attempt = number == receipt.number ? receipt.attempt : 0;
        receipt.number = number;
        receipt.slot = slot;
        receipt.sequence = sequence;
        receipt.recordedNs = nowNs;
        receipt.key = key;
        receipt.result = result;
        receipt.older = newest[slot];
        if (receipt.older != null) {
            receipt.older.newer = receipt;
        }
        newest[slot] = receipt;
    }

    /** Writes the receipts of the writes to the entry's key after that sequence, which the entry holds or replaced. */
    void writeFor(EntryView entry, int slot, long afterSequence, ByteSink out) {
        int from = entry.keyOffset();
        int start = out.position();
        for (Receipt receipt = newest[slot];
                receipt != null && receipt.sequence > afterSequence;
                receipt = receipt.older) {
            if (receipt.sequence <= entry.sequence()
                    && Arrays.equals(
                            receipt.key, 0, receipt.key.length, entry.array(), from, from + entry.keyLength())) {
                write(receipt, start, out);
            }
        }
        writeEnd(out);
    }

    void writeAll(int slot, ByteSink out) {
        int start = out.position();
        for (Receipt receipt = newest[slot]; receipt != null; receipt = receipt.older) {
            write(receipt, start, out);
        }
        writeEnd(out);
    }

    static void writeEnd(ByteSink out) {
        out.writeBoolean(false);
    }

    private static void write(Receipt receipt, int start, ByteSink out) {
        out.writeBoolean(true);
        out.writeLong(receipt.lane);
        out.writeLong(receipt.number);
        boolean dropped = receipt.hasLostItsResult()
                || (receipt.result != null && out.position() - start + receipt.result.length > MAX_RESULT_BYTES);
        out.writeBoolean(dropped);
        if (!dropped) {
            Bytes.write(out, receipt.result);
        }
    }

    static List<Sent> readAll(ByteSource in) {
        List<Sent> all = new ArrayList<>(1);
        while (in.readBoolean()) {
            all.add(new Sent(in.readLong(), in.readLong(), in.readBoolean() ? RESULT_DROPPED : Bytes.read(in)));
        }
        return all;
    }

    /** Takes receipts from the primary. They go on to other hosts only whole, by {@link #writeAll}. */
    void accept(int slot, List<Sent> receipts) {
        for (Sent sent : receipts) {
            record(sent.lane, sent.number, slot, 0, NO_KEY, sent.result);
        }
    }

    /** This host's copy has been found equal to the primary's, so the primary's receipts describe it. */
    void replace(int slot, List<Sent> receipts, long primaryCompleteFrom) {
        forget(slot);
        accept(slot, receipts);
        completeFrom[slot] = primaryCompleteFrom;
    }

    /** This host's copy is about to be overwritten or dropped, after which its receipts would lie. */
    void forget(int slot) {
        for (Receipt receipt; (receipt = newest[slot]) != null; ) {
            unlink(receipt);
        }
        completeFrom[slot] = NEVER;
    }

    /** Drops the receipts of callers that gave up retrying long ago. */
    void tick(long timeNs) {
        nowNs = timeNs;
        if (nowNs >= nextExpiryNs) {
            nextExpiryNs = nowNs + KEPT_NS / 10;
            List<Receipt> old = byLane.values().stream()
                    .filter(receipt -> nowNs - receipt.recordedNs > KEPT_NS)
                    .toList();
            for (Receipt receipt : old) {
                unlink(receipt);
                byLane.remove(receipt.lane);
            }
        }
    }

    private void unlink(Receipt receipt) {
        if (receipt.older != null) {
            receipt.older.newer = receipt.newer;
        }
        if (receipt.newer != null) {
            receipt.newer.older = receipt.older;
        } else if (receipt.slot >= 0) {
            newest[receipt.slot] = receipt.older;
        }
        receipt.older = null;
        receipt.newer = null;
        receipt.slot = -1;
        receipt.result = null;
    }
}

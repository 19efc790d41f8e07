package io.mirrormap.partition.request;

import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.link.Bytes;
import io.mirrormap.partition.table.Table;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Walks the entries of all slots, a page at a time from each primary.
 *
 * <p>A failover or a move makes it start the present slot again, so it remembers that slot's keys, to give none twice.
 */
final class Scan {
    /** An entry in encoded form. {@code expiry} is in epoch microseconds, or 0. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
    record Item(byte[] key, byte[] value, long expiry) {}

    private final Caller caller;
    private final int backups;
    private final long[] counts;
    private final ByteSource page = new ByteSource().wrap(new byte[0], 0, 0);
    private Set<ByteBuffer> seen = new HashSet<>();
    private int slot = -1;
    private boolean slotHasMore;
    private long id;
    private int pageNumber;

    Scan(Caller caller, int backups) {
        this.caller = caller;
        this.backups = backups;
        // One round trip for all slots spares one for each that is empty.
        this.counts = Slots.counts(caller, backups);
    }

    @Nullable
    Item next() {
        while (page.remaining() > 0 || fetch()) {
            if (page.remaining() == 1) {
                slotHasMore = page.readBoolean();
                continue;
            }
            Item item = new Item(
                    Objects.requireNonNull(Bytes.read(page)),
                    Objects.requireNonNull(Bytes.read(page)),
                    page.readLong());
            if (seen.add(ByteBuffer.wrap(item.key))) {
                return item;
            }
        }
        return null;
    }

    private boolean fetch() {
        if (!slotHasMore) {
            do {
                slot++;
            } while (slot < Table.SLOTS && counts[slot] == 0);
            if (slot >= Table.SLOTS) {
                slot = Table.SLOTS;
                return false;
            }
            slotHasMore = true;
            seen = new HashSet<>();
            pageNumber = 0;
        }
        while (true) {
            if (pageNumber == 0) {
                id = ThreadLocalRandom.current().nextLong();
            }
            byte[] cursor = ByteBuffer.allocate(Long.BYTES + Integer.BYTES)
                    .putLong(id)
                    .putInt(pageNumber)
                    .array();
            byte[] bytes = caller.await(
                            caller.start(Operation.reading(Operation.Verb.SCAN, slot, cursor, true, backups)))
                    .value();
            if (bytes != null) {
                page.wrap(bytes, 0, bytes.length);
                pageNumber++;
                return true;
            }
            pageNumber = 0;
        }
    }
}

package io.mirrormap.store;

import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.PageTable;

/** What a segment's index really leads to. Taking it changes nothing, and trusts nothing. */
final class Census {
    /** Hears of a slot that leads to no good entry. */
    @FunctionalInterface
    interface DamageHandler {
        void damaged(long slotAddress, long entryAddress);
    }

    final BlockList blocks = new BlockList();
    long entries;
    long entryBytes;
    long tombstones;
    long tombstoneBytes;
    long usedSlots;
    long nextExpiry;
    long lastSequence;

    private final Heap heap;
    private final PageTable table;
    private final long salt;
    private final int segment;
    private final long index;

    Census(MapFile file, int segment) {
        this.heap = file.heap();
        this.table = file.pages().table();
        this.salt = file.identity().salt();
        this.segment = segment;
        this.index = file.control().getAcquire(Layout.segment(segment) + Layout.SEGMENT_INDEX);
    }

    /** Counts the good entries, and returns the number of the others. */
    long take(boolean checked, DamageHandler handler) {
        if (index == 0) {
            return 0;
        }
        if (!Index.isPlausible(heap, index) || !owns(Index.block(index), Index.blockBytes(index))) {
            throw new DamageFound("the index", Index.block(index));
        }
        blocks.add(Index.block(index), Index.blockBytes(index));
        long damaged = 0;
        for (int position = 0; position < Index.capacity(index); position++) {
            long slot = heap.getAcquire(Index.slotAddress(index, position));
            usedSlots += slot == Index.EMPTY ? 0 : 1;
            if (Index.isUsed(slot) && !count(position, Index.address(slot), checked)) {
                damaged++;
                handler.damaged(Index.slotAddress(index, position), Index.address(slot));
            }
        }
        blocks.sort();
        return damaged;
    }

    private boolean count(int position, long address, boolean checked) {
        int length = Entries.plausibleLengthAt(heap, address);
        if (length == 0 || !owns(address, Blocks.sizeFor(length)) || (checked && !isGood(position, address, length))) {
            return false;
        }
        int bytes = Blocks.sizeFor(length);
        blocks.add(address, bytes);
        lastSequence = Math.max(lastSequence, Entries.sequence(heap.get(address)));
        int lengths = Entries.lengthsAt(heap, address);
        if (Entries.isTombstone(lengths)) {
            tombstones++;
            tombstoneBytes += bytes;
        } else {
            entries++;
            entryBytes += bytes;
            long expiry = Entries.expiryAt(heap, address, lengths);
            nextExpiry = expiry != 0 && (nextExpiry == 0 || expiry < nextExpiry) ? expiry : nextExpiry;
        }
        return true;
    }

    /** A good entry is current, passes its checksum, and is the one that a look-up of its key finds. */
    private boolean isGood(int position, long address, int length) {
        if ((heap.get(address) & Entries.RETIRED) != 0 || !Entries.isIntactAt(heap, address, length, salt)) {
            return false;
        }
        byte[] key = Entries.keyAt(heap, address);
        long hash = Segments.hash(key, 0, key.length);
        try {
            return Segments.ofHash(hash) == segment
                    && Index.find(heap, index, Segments.tag(hash, salt), key, 0, key.length)
                            == Index.slot(position, address);
        } catch (IndexOutOfBoundsException aDamagedSlotCameFirst) {
            return false;
        }
    }

    private boolean owns(long address, int bytes) {
        return table.owns(PageTable.ownerFor(segment), address, bytes);
    }
}

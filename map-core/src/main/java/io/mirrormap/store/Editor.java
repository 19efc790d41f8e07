package io.mirrormap.store;

import static io.mirrormap.file.Layout.SEGMENT_INDEX;
import static io.mirrormap.file.Layout.SEGMENT_SEQUENCE;
import static io.mirrormap.file.Layout.SEGMENT_USED_SLOTS;

import io.mirrormap.MapFullException;
import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import java.lang.invoke.VarHandle;

/**
 * The changes to a segment, made under its lock.
 *
 * <p>Each takes effect with one 8-byte store: an entry is built in a block that nothing leads to and then put in its
 * slot, and a new index is filled and then put in the segment's header. Whatever can fail comes before that store.
 * Whatever comes after it is bookkeeping, which {@link Rebuilder} redoes if the writer dies. So at every instant the
 * index leads to whole entries only, and readers need no lock.
 */
final class Editor {
    static final long BUSY = -1;

    private static final long TRUSTED_LEAD_MICROS = 3_600_000_000L;

    private final MapFile file;
    private final Control control;
    private final Heap heap;
    private final Blocks blocks;
    private final long salt;

    Editor(MapFile file, Blocks blocks) {
        this.file = file;
        this.control = file.control();
        this.heap = file.heap();
        this.blocks = blocks;
        this.salt = file.identity().salt();
    }

    /** Returns the {@linkplain Index#find hit} for an entry's key. */
    long find(int segment, EntryView entry) {
        long index = control.get(Layout.segment(segment) + SEGMENT_INDEX);
        return Index.find(heap, index, tagOf(entry), entry.array, entry.keyOffset(), entry.keyLength());
    }

    /** Returns the size of the block of the entry at an address. */
    int blockBytesAt(long address) {
        int lengths = Entries.lengthsAt(heap, address);
        int valueLength = Entries.valueLengthAt(heap, address, lengths);
        if (!Entries.isPlausible(heap.get(address), lengths, valueLength)) {
            throw new DamageFound("the entry", address);
        }
        return Blocks.sizeFor(Entries.valueOffset(lengths) + valueLength);
    }

    /** Returns a stamp that others will be made to beat. Damage would spread that way, so a late one is verified. */
    long stampAt(long address, long expected) {
        long stamp = Entries.stamp(heap.get(address + Entries.STAMP));
        if (stamp > expected + TRUSTED_LEAD_MICROS) {
            requireIntact(address);
        }
        return stamp;
    }

    void requireIntact(long address) {
        int length = Entries.plausibleLengthAt(heap, address);
        if (length == 0 || !Entries.isIntactAt(heap, address, length, salt)) {
            throw new DamageFound("the entry", address);
        }
    }

    boolean isIndexFull(int segment) {
        int header = Layout.segment(segment);
        return control.get(header + SEGMENT_USED_SLOTS) * 4 >= Index.capacity(control.get(header + SEGMENT_INDEX)) * 3L;
    }

    /** Stores a whole entry at its hit, and returns its sequence or {@link #BUSY}. A new key needs a free slot. */
    long store(int segment, long hit, EntryView entry, boolean owed, boolean wait) {
        int oldBytes = Index.address(hit) == 0 ? 0 : blockBytesAt(Index.address(hit));
        int length = Entries.STAMP + entry.length();
        long address = blocks.allocate(segment, Blocks.sizeFor(length), wait);
        if (address == Blocks.BUSY) {
            return BUSY;
        }
        heap.writeWords(address + Entries.KEY, entry.array, entry.keyOffset(), length - Entries.KEY);
        return commit(segment, hit, oldBytes, entry, address, owed);
    }

    /** Gives a block that holds an entry's body its header, and puts it in the index. */
    long commit(int segment, long hit, int oldBytes, EntryView entry, long address, boolean owed) {
        int header = Layout.segment(segment);
        long index = control.get(header + SEGMENT_INDEX);
        long sequence = control.get(header + SEGMENT_SEQUENCE) + 1;
        int tag = tagOf(entry);
        long slot = Index.slotAddress(index, Index.position(hit));
        long old = Index.address(hit);
        long local = Entries.localWord(sequence, entry.lengths, entry.valueLength, owed);
        Entries.writeHeader(heap, address, entry, local, salt);
        if (entry.expiry != 0 && !entry.isTombstone()) {
            expectExpiry(header, entry.expiry);
        }
        if (old == 0 && heap.get(slot) == Index.EMPTY) {
            control.add(header + SEGMENT_USED_SLOTS, 1);
        }
        heap.putInt(Index.ringAddress(index, sequence), tag);

        // The commit. Release: partner of the acquire in Index.find.
        heap.putRelease(slot, Index.slot(tag, address));

        recount(header, old, oldBytes, entry);
        if (old != 0) {
            retire(segment, old, oldBytes);
        }
        announce(header, sequence);
        return sequence;
    }

    /** Removes the entry at a position without a tombstone, as a change that the feed counts. */
    long erase(int segment, int position) {
        int header = Layout.segment(segment);
        long index = control.get(header + SEGMENT_INDEX);
        long sequence = control.get(header + SEGMENT_SEQUENCE) + 1;
        heap.putInt(Index.ringAddress(index, sequence), Index.tag(heap.get(Index.slotAddress(index, position))));
        purge(segment, position);
        announce(header, sequence);
        return sequence;
    }

    /** Removes the entry at a position and leaves only the floor, so that a later write of its key beats it. */
    void purge(int segment, int position) {
        int header = Layout.segment(segment);
        long index = control.get(header + SEGMENT_INDEX);
        long slot = Index.slotAddress(index, position);
        long address = Index.address(heap.get(slot));
        int bytes = blockBytesAt(address);
        raiseFloor(segment, stampAt(address, control.get(header + Layout.SEGMENT_FLOOR)));
        // No probe goes on past an empty slot, so the slot before one can be emptied too.
        boolean last = heap.get(Index.slotAddress(index, position + 1)) == Index.EMPTY;

        // The commit. Release: partner of the acquire in Index.find.
        heap.putRelease(slot, last ? Index.EMPTY : Index.DELETED);

        if (last) {
            control.add(header + SEGMENT_USED_SLOTS, -1);
        }
        count(header, Entries.isTombstone(Entries.lengthsAt(heap, address)), -1, -bytes);
        retire(segment, address, bytes);
    }

    void raiseFloor(int segment, long stamp) {
        int floor = Layout.segment(segment) + Layout.SEGMENT_FLOOR;
        if (stamp > control.get(floor)) {
            control.put(floor, stamp);
        }
    }

    /** Replaces the index with one that its keys fill at most half. Returns false if the page lock was busy. */
    boolean renewIndex(int segment, boolean wait) {
        int header = Layout.segment(segment);
        long keys = control.get(header + Layout.SEGMENT_ENTRIES) + control.get(header + Layout.SEGMENT_TOMBSTONES);
        return resize(segment, bitsFor(2 * keys), wait);
    }

    /** Makes the index large enough for a number of keys. */
    void reserve(int segment, long keys) {
        int bits = bitsFor(keys * 4 / 3 + 1);
        if (1 << bits > Index.capacity(control.get(Layout.segment(segment) + SEGMENT_INDEX))) {
            resize(segment, bits, true);
        }
    }

    int tagOf(EntryView entry) {
        return Segments.tag(entry.keyHash(), salt);
    }

    private boolean resize(int segment, int bits, boolean wait) {
        int header = Layout.segment(segment);
        int bytes = Index.blockBytes(Index.of(0, bits));
        long block = blocks.allocate(segment, bytes, wait);
        if (block == Blocks.BUSY) {
            return false;
        }
        heap.zero(block, bytes);
        long old = control.get(header + SEGMENT_INDEX);
        long index = Index.of(block, bits);
        long used = 0;
        for (int position = 0; position < Index.capacity(old); position++) {
            long slot = heap.get(Index.slotAddress(old, position));
            if (Index.isUsed(slot)) {
                if (++used >= Index.capacity(index)) {
                    throw new DamageFound("the index", Index.block(old));
                }
                heap.put(Index.slotAddress(index, Index.firstEmpty(heap, index, Index.tag(slot))), slot);
            }
        }
        copyRing(header, old, index);

        // The commit. Release: partner of the acquire in Reader.index.
        control.putRelease(header + SEGMENT_INDEX, index);

        control.put(header + SEGMENT_USED_SLOTS, used);
        if (old != 0) {
            blocks.retire(segment, Index.block(old), Index.blockBytes(old));
        }
        return true;
    }

    private void copyRing(int header, long from, long to) {
        long sequence = control.get(header + SEGMENT_SEQUENCE);
        long kept = from == 0 ? 0 : Math.min(Index.ringKeeps(from), Index.ringKeeps(to));
        long start = Math.max(control.get(header + Layout.SEGMENT_RING_START), sequence - kept);
        for (long change = start + 1; change <= sequence; change++) {
            heap.putInt(Index.ringAddress(to, change), heap.getInt(Index.ringAddress(from, change)));
        }
        control.put(header + Layout.SEGMENT_RING_START, start);
    }

    private int bitsFor(long slots) {
        int bits = Math.max(Index.MIN_BITS, Long.SIZE - Long.numberOfLeadingZeros(Math.max(1, slots) - 1));
        if (bits > Index.MAX_BITS) {
            throw new MapFullException(file.path() + " holds the most keys that a file can; split the map");
        }
        return bits;
    }

    private void expectExpiry(int header, long expiry) {
        long next = control.get(header + Layout.SEGMENT_NEXT_EXPIRY);
        if (next == 0 || expiry < next) {
            control.put(header + Layout.SEGMENT_NEXT_EXPIRY, expiry);
        }
    }

    /** The mark keeps {@link Salvager} from taking the entry for a current one; readers ignore it. */
    private void retire(int segment, long address, int bytes) {
        heap.put(address, heap.get(address) | Entries.RETIRED);
        blocks.retire(segment, address, bytes);
    }

    private void announce(int header, long sequence) {
        // Release: partner of the acquire in Reader.sequence; whoever sees the count sees the ring and the entry.
        control.putRelease(header + SEGMENT_SEQUENCE, sequence);
        // Partner of the fence in TagRing.fill; whoever sees the next record overwrite an old one sees this count.
        VarHandle.storeStoreFence();
    }

    private void recount(int header, long old, int oldBytes, EntryView entry) {
        int bytes = Blocks.sizeFor(Entries.STAMP + entry.length());
        boolean tombstone = entry.isTombstone();
        if (old == 0) {
            count(header, tombstone, 1, bytes);
        } else if (Entries.isTombstone(Entries.lengthsAt(heap, old)) != tombstone) {
            count(header, !tombstone, -1, -oldBytes);
            count(header, tombstone, 1, bytes);
        } else if (bytes != oldBytes) {
            count(header, tombstone, 0, bytes - oldBytes);
        }
    }

    private void count(int header, boolean tombstone, int entries, int bytes) {
        control.add(header + (tombstone ? Layout.SEGMENT_TOMBSTONES : Layout.SEGMENT_ENTRIES), entries);
        control.add(header + (tombstone ? Layout.SEGMENT_TOMBSTONE_BYTES : Layout.SEGMENT_ENTRY_BYTES), bytes);
    }
}

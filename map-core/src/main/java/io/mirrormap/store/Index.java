package io.mirrormap.store;

import io.mirrormap.file.Heap;
import java.lang.invoke.VarHandle;
import java.nio.MappedByteBuffer;

/**
 * A segment's hash table and its ring of recent changes, which share one block. An <i>index</i> is the word that
 * publishes them: the block's address, shifted left a byte, and the logarithm of the number of slots.
 *
 * <p>A slot is {@code tag:26 | address/8:38}. A key's first slot is the top of its tag, and probing is linear. So the
 * table lies in the order of the tags whatever its size: it is resized without a look at any entry, and a scan that
 * remembers a tag survives a resize. A key keeps its slot for as long as the index lives.
 *
 * <p>The ring holds the tag of each recent change, at its sequence modulo the ring's length.
 */
final class Index {
    static final int TAG_BITS = 26;
    static final int MIN_BITS = 4;
    static final int MAX_BITS = 25;
    static final long EMPTY = 0;
    static final long DELETED = 1;

    private static final int ADDRESS_BITS = Long.SIZE - TAG_BITS;
    private static final int MIN_RING = 16;

    private Index() {}

    static long of(long block, int bits) {
        return block << Byte.SIZE | bits;
    }

    static long block(long index) {
        return index >>> Byte.SIZE;
    }

    static int bits(long index) {
        return (int) index & 0xFF;
    }

    static int capacity(long index) {
        return index == 0 ? 0 : 1 << bits(index);
    }

    static int ringLength(long index) {
        return Math.max(MIN_RING, capacity(index) / 8);
    }

    /** Returns how many changes the ring is sure to hold: the next one's record may be written before its time. */
    static int ringKeeps(long index) {
        return ringLength(index) - 1;
    }

    /** Returns the size of the block, or 0 for no index. */
    static int blockBytes(long index) {
        return index == 0 ? 0 : Blocks.sizeFor(capacity(index) * Long.BYTES + ringLength(index) * Integer.BYTES);
    }

    static boolean isPlausible(Heap heap, long index) {
        return bits(index) >= MIN_BITS
                && bits(index) <= MAX_BITS
                && block(index) % Long.BYTES == 0
                && heap.holds(block(index), blockBytes(index));
    }

    static int home(long index, int tag) {
        return tag >>> TAG_BITS - bits(index);
    }

    /** The position wraps around. */
    static long slotAddress(long index, int position) {
        return block(index) + (long) (position & (1 << bits(index)) - 1) * Long.BYTES;
    }

    static long ringAddress(long index, long sequence) {
        return block(index) + (long) capacity(index) * Long.BYTES + (sequence & ringLength(index) - 1) * Integer.BYTES;
    }

    static long slot(int tag, long address) {
        return (long) tag << ADDRESS_BITS | address >>> 3;
    }

    static boolean isUsed(long slot) {
        return slot >>> 1 != 0;
    }

    static int tag(long slot) {
        return (int) (slot >>> ADDRESS_BITS);
    }

    /** Returns the address in a slot or a hit. */
    static long address(long slot) {
        return slot << TAG_BITS >>> TAG_BITS - 3;
    }

    static int position(long hit) {
        return tag(hit);
    }

    /**
     * Looks a key up. The <i>hit</i> is laid out like a slot, with a position for the tag. If the key is absent, its
     * address is 0 and its position is where the key would go.
     */
    static long find(Heap heap, long index, int tag, byte[] key, int offset, int length) {
        if (index == 0) {
            return 0;
        }
        int mask = (1 << bits(index)) - 1;
        int home = home(index, tag);
        int position = home;
        int free = -1;
        do {
            // Acquire: partner of the committing store in Editor.commit.
            long slot = heap.getAcquire(block(index) + (long) position * Long.BYTES);
            if (isUsed(slot)) {
                if (tag(slot) == tag && holdsKey(heap, address(slot), key, offset, length)) {
                    return slot(position, address(slot));
                }
            } else {
                free = free < 0 ? position : free;
                if (slot == EMPTY) {
                    break;
                }
            }
            position = position + 1 & mask;
        } while (position != home);
        return slot(Math.max(free, 0), 0);
    }

    /**
     * Finds the next slot that has a tag, from a number of steps past the tag's home. Returns 0 if there is none, or
     * else its address and, in the place of the tag, the {@link #steps} from which to go on.
     */
    static long withTag(Heap heap, long index, int tag, int fromSteps) {
        // Counting in a long keeps the compiler from unrolling a loop that seldom runs twice.
        for (long steps = fromSteps; steps < capacity(index); steps++) {
            // Acquire: partner of the committing store in Editor.commit.
            long slot = heap.getAcquire(slotAddress(index, home(index, tag) + (int) steps));
            if (slot == EMPTY) {
                break;
            }
            if (tag(slot) == tag && slot != DELETED) {
                return slot((int) steps + 1, address(slot));
            }
        }
        return 0;
    }

    static int steps(long hit) {
        return tag(hit);
    }

    /** Returns the position of what {@link #withTag} has found. */
    static int position(long index, int tag, long hit) {
        return home(index, tag) + steps(hit) - 1;
    }

    /** As {@link #withTag} from the home, but faster, and only the address counts. */
    static long firstWithTag(Heap heap, long index, int tag) {
        if (index == 0) {
            return 0;
        }
        long home = block(index) + (long) home(index, tag) * Long.BYTES;
        MappedByteBuffer slots = heap.through(home + 2 * Long.BYTES);
        int at = Heap.offset(home);
        long picked = pick(tag, slots.getLong(at), slots.getLong(at + Long.BYTES), slots.getLong(at + 2 * Long.BYTES));
        // Partner of the committing store in Editor.commit.
        VarHandle.acquireFence();
        return isMatch(picked) ? picked : withTag(heap, index, tag, 0);
    }

    /**
     * Picks the first of the three words from a tag's home that has the tag; ask {@link #isMatch} whether any has.
     * Which it is cannot be predicted, and a wrong guess would throw away the work that was begun behind it, so there
     * is no branch. The words need not wrap around: the ring follows the last slot, and its words begin with zeros,
     * while the tags that are at home there begin with ones.
     */
    static long pick(int tag, long first, long second, long third) {
        long tagged = slot(tag, 0);
        return firstUntagged(first ^ tagged, firstUntagged(second ^ tagged, third ^ tagged));
    }

    static boolean isMatch(long picked) {
        return picked >>> ADDRESS_BITS == 0 && picked > DELETED;
    }

    /** Returns the first empty position for a tag, in an index that has no deleted slots. */
    static int firstEmpty(Heap heap, long index, int tag) {
        int position = home(index, tag);
        while (heap.get(slotAddress(index, position)) != EMPTY) {
            position++;
        }
        return position & capacity(index) - 1;
    }

    /** Returns the first word if its tag is 0, or else the second. */
    private static long firstUntagged(long first, long second) {
        return second ^ (first ^ second) & (first >>> ADDRESS_BITS) - 1 >> Long.SIZE - 1;
    }

    private static boolean holdsKey(Heap heap, long address, byte[] key, int offset, int length) {
        return Entries.keyLength(Entries.lengthsAt(heap, address)) == length
                && heap.matches(address + Entries.KEY, key, offset, length);
    }
}

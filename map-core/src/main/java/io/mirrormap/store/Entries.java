package io.mirrormap.store;

import io.mirrormap.file.Heap;
import java.util.zip.CRC32C;

/**
 * The layout of an entry in the file.
 *
 * <pre>
 *   0  local word   sequence:54 | parity:8 | owed:1 | retired:1       stays on this host
 *   8  stamp word   stamp:56 | origin:8                               the portable form starts here
 *  16  check        32 bits
 *  20  lengths      value length:13 | expires:1 | tombstone:1 | key length:17
 *  24  key, then a 4-byte value length if the short one is all ones, then an 8-byte expiry if any, then the value
 * </pre>
 *
 * The check is the CRC32C of everything from the key on, which a writer computes before it takes the lock, sealed
 * with the two fields before the key. In the file it is sealed once more with the local word, the address and the
 * salt, so that no copy of an entry inside a value can pass for one. The parity lets a writer trust the lengths of the
 * entry that it frees without reading the rest.
 */
public final class Entries {
    public static final int MAX_KEY_BYTES = (1 << 17) - 1;
    public static final int MAX_VALUE_BYTES = 256 << 20;

    /** Readers of the change feed copy no longer value; it is read in pieces. */
    public static final int WHOLE_VALUE_BYTES = 32 << 10;

    /** No stamp from another host may pass this one, in the year 2540, so that a local write can always beat it. */
    static final long MAX_REMOTE_STAMP = 1L << 54;

    static final int LOCAL = 0;
    static final int STAMP = 8;
    static final int CHECK = 16;
    static final int LENGTHS = 20;
    static final int KEY = 24;

    static final long RETIRED = 1;
    static final long OWED = 2;
    static final int SEQUENCE_SHIFT = 10;

    static final int TOMBSTONE = 1 << 17;
    static final int EXPIRES = 1 << 18;
    static final int VALUE_SHIFT = 19;
    static final int LONG_VALUE = (1 << 13) - 1;

    private Entries() {}

    static int lengths(int keyLength, int flags, int valueLength) {
        return keyLength | flags | Math.min(valueLength, LONG_VALUE) << VALUE_SHIFT;
    }

    static int keyLength(int lengths) {
        return lengths & MAX_KEY_BYTES;
    }

    static boolean isLong(int lengths) {
        return lengths >>> VALUE_SHIFT == LONG_VALUE;
    }

    static boolean isTombstone(int lengths) {
        return (lengths & TOMBSTONE) != 0;
    }

    static boolean expires(int lengths) {
        return (lengths & EXPIRES) != 0;
    }

    static int valueOffset(int lengths) {
        return KEY + keyLength(lengths) + (isLong(lengths) ? Integer.BYTES : 0) + (expires(lengths) ? Long.BYTES : 0);
    }

    static long localWord(long sequence, int lengths, int valueLength, boolean owed) {
        return sequence << SEQUENCE_SHIFT | parity(lengths, valueLength) << 2 | (owed ? OWED : 0);
    }

    static long sequence(long localWord) {
        return localWord >>> SEQUENCE_SHIFT;
    }

    static long stamp(long stampWord) {
        return stampWord >>> Byte.SIZE;
    }

    static int portableSeal(long stampWord, int lengths) {
        return (int) Segments.mix(stampWord, lengths);
    }

    static int localSeal(long localWord, long address, long salt) {
        return (int) Segments.mix((localWord & ~RETIRED) ^ salt, address);
    }

    static boolean sameParity(long localWord, long other) {
        return ((localWord ^ other) >>> 2 & 0xFF) == 0;
    }

    static void writeHeader(Heap heap, long address, EntryView entry, long localWord, long salt) {
        int check = entry.check ^ localSeal(localWord, address, salt);
        heap.put(address, localWord, entry.stampWord, (long) entry.lengths << Integer.SIZE | check & 0xFFFF_FFFFL);
    }

    static int lengthsAt(Heap heap, long address) {
        return heap.getInt(address + LENGTHS);
    }

    static int valueLengthAt(Heap heap, long address, int lengths) {
        return isLong(lengths) ? heap.getInt(address + KEY + keyLength(lengths)) : lengths >>> VALUE_SHIFT;
    }

    static long expiryAt(Heap heap, long address, int lengths) {
        return expires(lengths) ? heap.getUnaligned(address + valueOffset(lengths) - Long.BYTES) : 0;
    }

    /** Returns whether the lengths agree with the local word's parity. */
    static boolean isPlausible(long localWord, int lengths, int valueLength) {
        return ((int) localWord >>> 2 & 0xFF) == parity(lengths, valueLength)
                && valueLength >= 0
                && valueLength <= MAX_VALUE_BYTES;
    }

    /** Returns the length of the entry at any address, or 0 if there can be none. */
    static int plausibleLengthAt(Heap heap, long address) {
        if (!heap.holds(address, KEY)) {
            return 0;
        }
        int lengths = lengthsAt(heap, address);
        if (isLong(lengths) && !heap.holds(address, valueOffset(lengths))) {
            return 0;
        }
        int valueLength = valueLengthAt(heap, address, lengths);
        int length = valueOffset(lengths) + valueLength;
        return isPlausible(heap.get(address), lengths, valueLength) && heap.holds(address, length) ? length : 0;
    }

    /** Verifies the check of a plausible entry in place. */
    static boolean isIntactAt(Heap heap, long address, int length, long salt) {
        CRC32C crc = new CRC32C();
        if (length > KEY) {
            heap.addTo(crc, address + KEY, length - KEY);
        }
        int seals = portableSeal(heap.get(address + STAMP), lengthsAt(heap, address))
                ^ localSeal(heap.get(address), address, salt);
        return ((int) crc.getValue() ^ seals) == heap.getInt(address + CHECK);
    }

    static byte[] keyAt(Heap heap, long address) {
        byte[] key = new byte[keyLength(lengthsAt(heap, address))];
        heap.read(address + KEY, key, 0, key.length);
        return key;
    }

    private static long parity(int lengths, int valueLength) {
        int bits = isLong(lengths) ? lengths ^ valueLength : lengths;
        bits ^= bits >>> 16;
        return (bits ^ bits >>> 8) & 0xFF;
    }
}

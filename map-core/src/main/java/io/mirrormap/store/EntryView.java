package io.mirrormap.store;

import io.mirrormap.file.Words;
import java.util.zip.CRC32C;

/**
 * A reusable view of one entry in a byte array, in the portable form that travels between hosts: the layout of {@link
 * Entries} without the local word. Offsets are indexes into {@link #array()}. For one thread.
 */
public final class EntryView {
    /** The bytes before the key. */
    public static final int HEADER_BYTES = Entries.KEY - Entries.STAMP;

    private static final byte[] NOTHING = {};

    private final CRC32C crc = new CRC32C();

    byte[] array = NOTHING;
    int offset;
    long stampWord;
    int check;
    int lengths;
    int valueLength;
    long expiry;
    long keyHash;
    boolean hashed;
    boolean whole;

    // Set only for an entry that was read from the file.
    long localWord;
    long address;

    /** Returns false unless a well-formed head, which is all but the value, lies in the available bytes. */
    public boolean wrap(byte[] bytes, int start, int available) {
        if (available < HEADER_BYTES) {
            return false;
        }
        useArray(bytes);
        offset = start;
        stampWord = Words.get(bytes, start);
        check = Words.getInt(bytes, start + Entries.CHECK - Entries.STAMP);
        lengths = Words.getInt(bytes, start + Entries.LENGTHS - Entries.STAMP);
        hashed = false;
        localWord = 0;
        address = 0;
        if (available < headLength() || stampWord < 1 << Byte.SIZE) {
            return false;
        }
        valueLength = Entries.isLong(lengths)
                ? Words.getInt(bytes, keyOffset() + keyLength())
                : lengths >>> Entries.VALUE_SHIFT;
        expiry = Entries.expires(lengths) ? Words.get(bytes, valueOffset() - Long.BYTES) : 0;
        whole = available - headLength() >= valueLength;
        return valueLength <= (isTombstone() ? 0 : Entries.MAX_VALUE_BYTES)
                && (!Entries.isLong(lengths) || valueLength >= Entries.LONG_VALUE)
                && (!Entries.expires(lengths) || expiry > 0);
    }

    public byte[] array() {
        return array;
    }

    public int offset() {
        return offset;
    }

    /** Returns the length of the whole entry, however much of it is here. */
    public int length() {
        return headLength() + valueLength;
    }

    public int headLength() {
        return Entries.valueOffset(lengths) - Entries.STAMP;
    }

    public boolean isWhole() {
        return whole;
    }

    /** Returns whether the entry is whole and passes its checksum. */
    public boolean isIntact() {
        return whole && (bodyCrc() ^ Entries.portableSeal(stampWord, lengths)) == check;
    }

    public long stamp() {
        return Entries.stamp(stampWord);
    }

    public int origin() {
        return (int) stampWord & 0xFF;
    }

    /** Returns 0 if the entry never expires. A tombstone with an expiry stands for an entry that has expired. */
    public long expiry() {
        return expiry;
    }

    public boolean isTombstone() {
        return Entries.isTombstone(lengths);
    }

    public boolean isLiveAt(long nowMicros) {
        return !isTombstone() && (expiry == 0 || expiry > nowMicros);
    }

    public int keyOffset() {
        return offset + HEADER_BYTES;
    }

    public int keyLength() {
        return Entries.keyLength(lengths);
    }

    public int valueOffset() {
        return offset + headLength();
    }

    public int valueLength() {
        return valueLength;
    }

    public int segment() {
        return Segments.ofHash(keyHash());
    }

    /** Returns a hash that is the same on every host. */
    public long keyHash() {
        if (!hashed) {
            keyHash = Segments.hash(array, keyOffset(), keyLength());
            hashed = true;
        }
        return keyHash;
    }

    /** Returns a hash of the replicated fields; the expiry and the value count through the check. */
    public long digest() {
        return Segments.mix(Segments.mix(keyHash(), stampWord), (long) lengths << Integer.SIZE | check & 0xFFFF_FFFFL);
    }

    public long sequence() {
        return Entries.sequence(localWord);
    }

    /** Returns whether it falls to this host to send the entry. */
    public boolean isOwed() {
        return (localWord & Entries.OWED) != 0;
    }

    int bodyCrc() {
        crc.reset();
        crc.update(array, keyOffset(), length() - HEADER_BYTES);
        return (int) crc.getValue();
    }

    void useArray(byte[] bytes) {
        // Storing a reference costs a collector barrier, and the array is nearly always the same.
        if (array != bytes) {
            array = bytes;
        }
    }
}

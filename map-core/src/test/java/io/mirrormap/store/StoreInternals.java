package io.mirrormap.store;

import io.mirrormap.file.Words;
import java.util.Arrays;

/** What the survival tests need to know of this package. */
public final class StoreInternals {
    /** Where an entry lies in the file. */
    public record Extent(long start, long end) {}

    private StoreInternals() {}

    /** Returns a draft as the entry that another host would send. */
    public static EntryView portable(Draft draft, long stamp, int origin) {
        EntryView stamped = draft.stamped(stamp << Byte.SIZE | origin);
        byte[] bytes = Arrays.copyOf(stamped.array, stamped.length());
        Words.put(bytes, 0, stamped.stampWord);
        Words.putInt(bytes, Entries.CHECK - Entries.STAMP, stamped.check);
        Words.putInt(bytes, Entries.LENGTHS - Entries.STAMP, stamped.lengths);
        EntryView entry = new EntryView();
        entry.wrap(bytes, 0, bytes.length);
        return entry;
    }

    /** Gives a whole entry the checksum of whatever it holds, as a faulty peer would. */
    public static void reseal(EntryView entry) {
        entry.check = entry.bodyCrc() ^ Entries.portableSeal(entry.stampWord, entry.lengths);
    }

    public static void reserve(Store store, int segment, long keys) {
        store.reserve(segment, keys);
    }

    /** Returns null for a key that has neither a value nor a tombstone. */
    public static Extent extentOf(Store store, byte[] key) {
        EntryView entry = store.newFetcher(false).find(key, 0, key.length);
        return entry == null ? null : new Extent(entry.address, entry.address + Entries.STAMP + entry.length());
    }
}

package io.mirrormap.store;

import io.mirrormap.file.Heap;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.Words;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Copies entries out of the file in their portable form, by key or by tag, with the validation of {@link Reader}.
 * Each is read at the call that returns it and is valid until the next. Lock-free, and for one thread.
 */
public final class Fetcher {
    private final Heap heap;
    private final Reader reader;
    private final SegmentLocks locks;
    private final long salt;
    private final boolean checked;
    private final EntryView view = new EntryView();

    /** Now and then several keys share a tag. They are then fetched one by one, by key. */
    private final ArrayDeque<byte[]> pendingKeys = new ArrayDeque<>(1);

    private byte[] bytes = new byte[0];
    private long damaged;

    // The entries that the last look-up found, all as they were at one version.
    private long[] addresses = new long[1];
    private long[] sequences = new long[1];
    private int[] lengths = new int[1];
    private int count;
    private int segment;
    private int tag;
    private long version;

    Fetcher(MapFile file, Reader reader, SegmentLocks locks, boolean checked) {
        this.heap = file.heap();
        this.reader = reader;
        this.locks = locks;
        this.salt = file.identity().salt();
        this.checked = checked;
    }

    /** Returns how many damaged entries were passed over. */
    public long damaged() {
        return damaged;
    }

    /** Returns a key's entry, be it a tombstone or expired. */
    public @Nullable EntryView find(byte[] key, int offset, int length) {
        // The key may lie in the buffer that the copy overwrites.
        byte[] stable = key == bytes ? key.clone() : key;
        long hash = Segments.hash(stable, offset, length);
        segment = Segments.ofHash(hash);
        tag = Segments.tag(hash, salt);
        while (true) {
            version = reader.version(segment);
            count = 0;
            try {
                long address = Index.address(Index.find(heap, reader.index(segment), tag, stable, offset, length));
                if (address != 0) {
                    note(address, 0);
                }
            } catch (IndexOutOfBoundsException garbage) {
                note(0, 0);
            }
            if (reader.isUnchanged(segment, version) && (count == 0 || copy(0))) {
                return count == 0 ? null : vetted(0);
            }
        }
    }

    /** Returns an entry with the tag and at least the sequence, if any; {@link #nextPending} gives the others. */
    public @Nullable EntryView all(int newSegment, int newTag, long minSequence) {
        while (true) {
            locate(newSegment, newTag, minSequence, false);
            if (count == 1 ? copy(0) : queueKeys()) {
                return count == 1 ? vetted(0) : nextPending();
            }
        }
    }

    /** As {@link #all} for the tag that a scan has just given, but without a second look-up if nothing has changed. */
    public @Nullable EntryView scanned(TagScan scan, int newSegment, int newTag, long minSequence) {
        long address = scan.soleAddress();
        try {
            int lengths = address == 0 ? -1 : Entries.lengthsAt(heap, address);
            if (!Entries.isLong(lengths)) {
                int length = Entries.valueOffset(lengths) + (lengths >>> Entries.VALUE_SHIFT);
                tag = newTag;
                read(address, length);
                long local = Words.get(bytes, Entries.LOCAL);
                // A writer marks the entry that it replaces before it announces the change.
                if (reader.isUnchanged(newSegment, scan.version())
                        && (local & Entries.RETIRED) == 0
                        && Entries.isPlausible(local, lengths, 0)
                        && wrap(address, length)) {
                    return view;
                }
            }
        } catch (IndexOutOfBoundsException garbage) {
            // The look-up below tells a race from damage.
        }
        return all(newSegment, newTag, minSequence);
    }

    public @Nullable EntryView nextPending() {
        for (byte[] key = pendingKeys.poll(); key != null; key = pendingKeys.poll()) {
            EntryView entry = find(key, 0, key.length);
            if (entry != null) {
                return entry;
            }
        }
        return null;
    }

    public void forgetPending() {
        pendingKeys.clear();
    }

    /**
     * Notes the entry that a change made, if it is still there; or else the later entries with its tag, one of which
     * may have replaced it. Returns the greatest of the sequences noted, or 0.
     */
    public long locateChange(int newSegment, int newTag, long sequence) {
        return locate(newSegment, newTag, sequence, true);
    }

    /** Notes the entries with a tag and at least a sequence. */
    private long locate(int newSegment, int newTag, long minSequence, boolean untilEqual) {
        segment = newSegment;
        tag = newTag;
        do {
            version = reader.version(segment);
            long index = reader.index(segment);
            count = 0;
            for (long hit = Index.withTag(heap, index, tag, 0);
                    hit != 0;
                    hit = Index.withTag(heap, index, tag, Index.steps(hit))) {
                note(Index.address(hit), minSequence);
                if (untilEqual && count == 1 && sequences[0] == minSequence) {
                    break;
                }
            }
        } while (!reader.isUnchanged(segment, version));
        long greatest = 0;
        for (int i = 0; i < count; i++) {
            greatest = Math.max(greatest, sequences[i]);
        }
        return greatest;
    }

    /** Returns which of the located entries has a sequence, or -1. */
    public int located(long sequence) {
        for (int i = 0; i < count; i++) {
            if (sequences[i] == sequence || lengths[i] == 0) {
                return i;
            }
        }
        return -1;
    }

    /** Copies a located entry. Returns false if it has been replaced meanwhile; otherwise call {@link #vetted}. */
    public boolean copy(int i) {
        if (lengths[i] == 0) {
            return true;
        }
        long address = addresses[i];
        int head = Math.min(lengths[i], Entries.valueOffset(Entries.lengthsAt(heap, address)));
        boolean whole = lengths[i] - head <= Entries.WHOLE_VALUE_BYTES;
        int length = whole ? lengths[i] : head;
        read(address, length);
        boolean intact = whole || !checked || Entries.isIntactAt(heap, address, lengths[i], salt);
        if (!reader.isUnchanged(segment, version) && !reader.isCurrent(segment, tag, address, sequences[i])) {
            return false;
        }
        if (!intact || !wrap(address, length)) {
            lengths[i] = 0;
        }
        return true;
    }

    /** Returns the entry just copied, or null, having counted and dropped it, if it is damaged. */
    public @Nullable EntryView vetted(int i) {
        if (lengths[i] != 0) {
            return view;
        }
        damaged++;
        locks.dropDamaged(segment);
        return null;
    }

    /** Copies a piece of a value whose head was fetched. Returns false if the entry has been replaced since. */
    public boolean readValue(EntryView head, int valueOffset, byte[] into, int offset, int length) {
        Objects.checkFromIndexSize(valueOffset, length, head.valueLength);
        heap.read(head.address + Entries.STAMP + head.headLength() + valueOffset, into, offset, length);
        return reader.isCurrent(head.segment(), Segments.tag(head.keyHash(), salt), head.address, head.sequence());
    }

    private void read(long address, int length) {
        int words = (length + Long.BYTES - 1) & -Long.BYTES;
        if (words > bytes.length) {
            bytes = new byte[Math.max(256, Integer.highestOneBit(words - 1) * 2)];
        }
        heap.read(address, bytes, 0, words);
    }

    /** Turns a validated copy into the portable form. Returns false if it is damaged. */
    private boolean wrap(long address, int length) {
        long local = Words.get(bytes, Entries.LOCAL);
        Words.putInt(
                bytes, Entries.CHECK, Words.getInt(bytes, Entries.CHECK) ^ Entries.localSeal(local, address, salt));
        boolean wellFormed = view.wrap(bytes, Entries.STAMP, length - Entries.STAMP);
        view.localWord = local;
        view.address = address;
        // The tag is checked too: under a damaged one, an old value could outlive its key's later writes.
        return wellFormed
                && (!checked || ((!view.isWhole() || view.isIntact()) && Segments.tag(view.keyHash(), salt) == tag));
    }

    private boolean queueKeys() {
        for (int i = 0; i < count; i++) {
            if (!copy(i)) {
                pendingKeys.clear();
                return false;
            }
            if (vetted(i) != null) {
                pendingKeys.add(Arrays.copyOfRange(bytes, view.keyOffset(), view.keyOffset() + view.keyLength()));
            }
        }
        return true;
    }

    /** A length of 0 stands for damage, once the version has vouched for it. */
    private void note(long address, long minSequence) {
        int length = Entries.plausibleLengthAt(heap, address);
        long sequence = length == 0 ? 0 : Entries.sequence(heap.get(address));
        if (sequence >= minSequence || sequence == 0) {
            if (count == addresses.length) {
                addresses = Arrays.copyOf(addresses, 2 * count);
                sequences = Arrays.copyOf(sequences, 2 * count);
                lengths = Arrays.copyOf(lengths, 2 * count);
            }
            addresses[count] = address;
            sequences[count] = sequence;
            lengths[count++] = length;
        }
    }
}

package io.mirrormap.store;

import io.mirrormap.MapFileException;
import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import java.lang.invoke.VarHandle;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads without a lock, from any thread.
 *
 * <p>An entry never changes while the index leads to it, and its block is not reused until the segment's version has
 * moved. So a reader notes the version, looks up and copies, and keeps the copy if the version is the same. Until
 * then anything that it reads may be garbage: every loop is bounded, and nothing large is allocated. No state makes a
 * reader wait, so a stopped or dead writer cannot hold one up.
 */
public final class Reader {
    /** A longer copy is judged by its entry alone, so that writes to other keys cannot starve it. */
    static final int QUICK_COPY_BYTES = 512;

    private static final int ATTEMPTS_BEFORE_LOCKING = 16;
    private static final int ABSENT = 0;
    private static final int PRESENT = 1;
    private static final int RETRY = 2;
    private static final int DAMAGED = 3;

    private final MapFile file;
    private final Control control;
    private final Heap heap;
    private final SegmentLocks locks;
    private final LongSupplier clock;
    private final long salt;

    Reader(MapFile file, SegmentLocks locks, LongSupplier clock) {
        this.file = file;
        this.control = file.control();
        this.heap = file.heap();
        this.locks = locks;
        this.clock = clock;
        this.salt = file.identity().salt();
    }

    /** Returns whether the draft's key has a value, and copies it unless there is nowhere to. */
    public boolean get(Draft key, @Nullable Found value, boolean checked) {
        int outcome = attempt(key.entry, value, checked);
        return outcome <= PRESENT ? outcome == PRESENT : getAgain(key, value, checked, outcome);
    }

    /** Returns the sequence of the last change of a segment. */
    public long sequence(int segment) {
        // Acquire: partner of the release in Editor.announce.
        return control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_SEQUENCE);
    }

    public MapFileException damaged() {
        return new MapFileException(file.path() + ": an entry is damaged and "
                + (file.isReadOnly() ? "cannot be read" : "has been dropped")
                + "; write it again or let the peers restore it, and check the file with `mirrormap verify`");
    }

    long version(int segment) {
        long version = versionWord(segment);
        // Only a read-only process can be attached during a salvage.
        if (version < 0) {
            throw new MapFileException(file.path() + " is being rebuilt after a crash; try again once a process has"
                    + " opened it for writing");
        }
        return version;
    }

    private long versionWord(int segment) {
        // Acquire: partner of the release in Blocks.moveVersion.
        return control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_VERSION);
    }

    long index(int segment) {
        // Acquire: partner of the release in Editor.resize.
        return control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_INDEX);
    }

    /** Returns whether everything read since {@link #version} is valid. */
    boolean isUnchanged(int segment, long version) {
        // Partner of the fence in Blocks.moveVersion.
        VarHandle.loadLoadFence();
        return versionWord(segment) == version;
    }

    /** Returns whether the index still leads to an entry, which then has not changed: sequences are never reused. */
    boolean isCurrent(int segment, int tag, long address, long sequence) {
        // The caller's copy must be done before the look that vouches for it.
        VarHandle.loadLoadFence();
        while (true) {
            long version = version(segment);
            long index = index(segment);
            long hit = Index.withTag(heap, index, tag, 0);
            while (hit != 0 && Index.address(hit) != address) {
                hit = Index.withTag(heap, index, tag, Index.steps(hit));
            }
            boolean current = hit != 0 && Entries.sequence(heap.get(address)) == sequence;
            if (isUnchanged(segment, version)) {
                return current;
            }
        }
    }

    private int attempt(EntryView key, @Nullable Found value, boolean checked) {
        int segment = Segments.ofHash(key.keyHash);
        int tag = Segments.tag(key.keyHash, salt);
        long version = version(segment);
        int outcome;
        try {
            long hit = Index.find(heap, index(segment), tag, key.array, EntryView.HEADER_BYTES, key.keyLength());
            long address = Index.address(hit);
            if (address != 0 && value != null) {
                value.touch(heap, address);
            }
            int lengths = address == 0 ? Entries.TOMBSTONE : Entries.lengthsAt(heap, address);
            int length = lengths >>> Entries.VALUE_SHIFT;
            if (Entries.isTombstone(lengths) && (address == 0 || !checked)) {
                outcome = checked && hasDamagedEntry(segment, tag) ? DAMAGED : ABSENT;
            } else if (Entries.expires(lengths) || length > QUICK_COPY_BYTES || checked || value == null) {
                return readWithCare(segment, tag, version, address, value, checked);
            } else {
                long local = heap.get(address);
                value.copy(heap, address, local, lengths, length, false);
                outcome = Entries.isPlausible(local, lengths, length) ? PRESENT : DAMAGED;
            }
        } catch (IndexOutOfBoundsException garbage) {
            outcome = DAMAGED;
        }
        return isUnchanged(segment, version) ? outcome : RETRY;
    }

    /** For an entry that is long, that expires, or that must be verified. */
    private int readWithCare(int segment, int tag, long version, long address, @Nullable Found value, boolean checked) {
        long local = heap.get(address);
        int lengths = Entries.lengthsAt(heap, address);
        int length = Entries.valueLengthAt(heap, address, lengths);
        boolean plausible = Entries.isPlausible(local, lengths, length);
        long expiry = plausible ? Entries.expiryAt(heap, address, lengths) : 0;
        if (!isUnchanged(segment, version)) {
            return RETRY;
        }
        if (plausible && value != null) {
            value.copy(heap, address, local, lengths, length, checked);
            if (!isUnchanged(segment, version) && !isCurrent(segment, tag, address, value.sequence())) {
                return RETRY;
            }
        }
        if (!plausible || (checked && value != null && !value.isIntact(address, salt))) {
            return DAMAGED;
        }
        return Entries.isTombstone(lengths) || (expiry != 0 && expiry <= clock.getAsLong()) ? ABSENT : PRESENT;
    }

    /** An entry whose key is damaged matches no look-up, but its slot still has the key's tag. */
    private boolean hasDamagedEntry(int segment, int tag) {
        long index = index(segment);
        for (long hit = Index.withTag(heap, index, tag, 0);
                hit != 0;
                hit = Index.withTag(heap, index, tag, Index.steps(hit))) {
            int length = Entries.plausibleLengthAt(heap, Index.address(hit));
            if (length == 0 || !Entries.isIntactAt(heap, Index.address(hit), length, salt)) {
                return true;
            }
        }
        return false;
    }

    private boolean getAgain(Draft key, @Nullable Found value, boolean checked, int firstOutcome) {
        int outcome = firstOutcome;
        for (int attempts = 1; outcome == RETRY; attempts++) {
            // Writers of this very key can outrun a long copy for ever. The lock is only tried, never waited for.
            boolean locked = attempts >= ATTEMPTS_BEFORE_LOCKING && !file.isReadOnly() && locks.tryLock(key.segment());
            try {
                outcome = attempt(key.entry, value, checked);
            } finally {
                if (locked) {
                    locks.unlock(key.segment());
                }
            }
        }
        if (outcome == DAMAGED) {
            locks.dropDamaged(key.segment());
            throw damaged();
        }
        return outcome == PRESENT;
    }
}

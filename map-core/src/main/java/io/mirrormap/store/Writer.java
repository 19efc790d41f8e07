package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Descriptions;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** This host's own writes, from any thread: tests the condition, takes the stamp, and has the {@link Editor} store. */
public final class Writer {
    /** Conditions other than a sequence that the key's value must have. */
    public static final long ALWAYS = -1;

    public static final long IF_PRESENT = -2;
    public static final long IF_ABSENT = 0;

    /** Results other than the sequence of the change. */
    public static final long UNCHANGED = 0;

    public static final long BUSY = Editor.BUSY;
    static final long NO_ROOM = -2;

    /** How much a write may add, as entries in the high half of a word and bytes in the low half. */
    static final long ANY_ROOM = Long.MAX_VALUE;

    private final MapFile file;
    private final Control control;
    private final Heap heap;
    private final Descriptions descriptions;
    private final SegmentLocks locks;
    private final Editor editor;
    private final Blocks blocks;
    private final Overwriter overwriter;
    private final Sweeper sweeper;
    private final LongSupplier clock;

    Writer(MapFile file, SegmentLocks locks, Editor editor, Blocks blocks, Sweeper sweeper, LongSupplier clock) {
        this.file = file;
        this.control = file.control();
        this.heap = file.heap();
        this.descriptions = file.descriptions();
        this.locks = locks;
        this.editor = editor;
        this.blocks = blocks;
        this.overwriter = new Overwriter(file, blocks);
        this.sweeper = sweeper;
        this.clock = clock;
    }

    /**
     * Writes a draft if a condition holds, whatever the map's caps.
     *
     * @param old takes a copy of the value that the key had, if it had one
     */
    public long write(Draft draft, long condition, @Nullable Found old, boolean checked) {
        return write(draft, condition, old, checked, ANY_ROOM);
    }

    /** Writes under a lock that the caller holds, without waiting for the page lock; may return {@link #BUSY}. */
    public long writeHoldingLock(Draft draft) {
        return writeMending(draft, ALWAYS, null, false, ANY_ROOM, 0, false);
    }

    long write(Draft draft, long condition, @Nullable Found old, boolean checked, long room) {
        int segment = draft.segment();
        // Reading the clock stalls the processor, so it is done outside the lock, and not for a remove that needs none.
        long now = draft.entry.isTombstone() ? 0 : clock.getAsLong();
        if (!locks.lockIfFree(segment)) {
            locks.lock(segment);
            now = 0;
        }
        long result;
        try {
            result = writeMending(draft, condition, old, checked, room, now, true);
        } catch (RuntimeException | Error e) {
            locks.unlockAfter(segment, e);
            throw e;
        }
        locks.unlock(segment);
        return result;
    }

    private long writeMending(
            Draft draft, long condition, @Nullable Found old, boolean checked, long room, long now, boolean wait) {
        try {
            boolean plain = condition == ALWAYS && old == null && !draft.entry.isTombstone();
            long sequence = plain ? overwriter.tryOverwrite(draft, now, hostId()) : 0;
            return sequence != 0 ? sequence : writeLocked(draft, condition, old, checked, room, now, wait);
        } catch (RuntimeException e) {
            if (!locks.mend(draft.segment(), e)) {
                throw e;
            }
            return writeLocked(draft, condition, old, checked, room, now, wait);
        }
    }

    /**
     * A time of 0 stands for a clock that has not been read. Keep this in one piece: HotSpot inlines no method of over
     * 325 bytes, and inlining this one would use up the budget that the way to the {@link Overwriter} needs.
     */
    private long writeLocked(
            Draft draft, long condition, @Nullable Found old, boolean checked, long room, long now, boolean wait) {
        int segment = draft.segment();
        EntryView entry = draft.entry;
        if (entry.isTombstone()) {
            blocks.prepareToRetire(segment);
        }
        long hit = editor.find(segment, entry);
        long address = Index.address(hit);
        boolean present = address != 0 && isLive(address);
        draft.replaced = present;
        if (present && old != null) {
            copy(address, old, checked);
        }
        if (condition != ALWAYS && !holds(condition, present, address)) {
            return UNCHANGED;
        }
        if (entry.isTombstone()) {
            // A peer may hold a key that has not arrived yet, so in a cluster even an absent key gets its tombstone.
            if (!present && hostId() == 0) {
                return UNCHANGED;
            }
            if (present && control.getAcquire(Layout.KEEPERS) == 0) {
                return editor.erase(segment, Index.position(hit));
            }
        } else if (room != ANY_ROOM && !fits(entry, address, room)) {
            return NO_ROOM;
        }

        long time = now != 0 ? now : clock.getAsLong();
        long beaten = 0;
        if (address != 0) {
            beaten = editor.stampAt(address, time);
        } else if (editor.isIndexFull(segment)) {
            sweeper.sweepHoldingLock(segment, time);
            if (!editor.renewIndex(segment, wait)) {
                return BUSY;
            }
            hit = editor.find(segment, entry);
        }
        long floor = control.get(Layout.segment(segment) + Layout.SEGMENT_FLOOR);
        long stamp = Math.max(time, Math.max(beaten, floor) + 1);
        return editor.store(segment, hit, draft.stamped(stamp << Byte.SIZE | hostId()), true, wait);
    }

    private int hostId() {
        return descriptions.current().hostId();
    }

    private boolean isLive(long address) {
        int lengths = Entries.lengthsAt(heap, address);
        return !Entries.isTombstone(lengths)
                && (!Entries.expires(lengths) || Entries.expiryAt(heap, address, lengths) > clock.getAsLong());
    }

    private boolean holds(long condition, boolean present, long address) {
        return present
                ? condition == IF_PRESENT || condition == Entries.sequence(heap.get(address))
                : condition == IF_ABSENT;
    }

    private void copy(long address, Found old, boolean checked) {
        long local = heap.get(address);
        int lengths = Entries.lengthsAt(heap, address);
        int length = Entries.valueLengthAt(heap, address, lengths);
        if (!Entries.isPlausible(local, lengths, length)) {
            throw new DamageFound("the entry", address);
        }
        old.copy(heap, address, local, lengths, length, checked);
        if (checked && !old.isIntact(address, file.identity().salt())) {
            throw new DamageFound("the entry", address);
        }
    }

    private boolean fits(EntryView entry, long address, long room) {
        boolean counted = address != 0 && !Entries.isTombstone(Entries.lengthsAt(heap, address));
        int bytes = Blocks.sizeFor(Entries.STAMP + entry.length()) - (counted ? editor.blockBytesAt(address) : 0);
        return (counted || room >>> Integer.SIZE > 0) && bytes <= (room & 0xFFFF_FFFFL);
    }
}

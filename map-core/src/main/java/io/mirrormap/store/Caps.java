package io.mirrormap.store;

import io.mirrormap.MapFullException;
import io.mirrormap.WhenFull;
import io.mirrormap.file.Control;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.OwnerLocks;
import io.mirrormap.file.Settings;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Holds a map to its cap on entries and bytes. The writes that make the map larger take turns under one file-wide
 * lock, and sum the segments' own counts: the cap is exact, and there is no total that a crash could leave wrong.
 */
public final class Caps {
    private static final int SAMPLES = 16;

    private final MapFile file;
    private final Control control;
    private final Writer writer;
    private final Sweeper sweeper;
    private final LongSupplier clock;
    private final OwnerLocks lock;

    // Guarded by the lock.
    private final TagScan scan;
    private final Fetcher fetcher;
    private final Draft victim = new Draft();

    Caps(MapFile file, Reader reader, Writer writer, Sweeper sweeper, SegmentLocks locks, LongSupplier clock) {
        this.file = file;
        this.control = file.control();
        this.writer = writer;
        this.sweeper = sweeper;
        this.clock = clock;
        // A writer that died with this lock may have left a segment's counts behind its entries.
        this.lock = file.newLocks("the lock on the map's cap", Layout.CAP_LOCK, 1, any -> locks.awaitWriters());
        this.scan = new TagScan(file, reader);
        this.fetcher = new Fetcher(file, reader, locks, false);
    }

    /** As {@link Writer#write}, but refuses or evicts rather than pass a cap. */
    public long write(Settings settings, Draft draft, long condition, @Nullable Found old, boolean checked) {
        long result = writer.write(draft, condition, old, checked, 0);
        if (result != Writer.NO_ROOM) {
            return result;
        }
        if (settings.maxBytes() != 0 && Blocks.sizeFor(Entries.STAMP + draft.entry.length()) > settings.maxBytes()) {
            throw new MapFullException(file.path() + ": this one entry is larger than the map's cap of "
                    + settings.maxBytes() + " bytes; raise maxBytes");
        }
        lock.lock(0);
        try {
            for (boolean swept = false; ; swept = true) {
                result = writer.write(draft, condition, old, checked, room(settings));
                if (result != Writer.NO_ROOM) {
                    return result;
                }
                if (!swept) {
                    sweepExpired();
                } else if (settings.whenFull() == WhenFull.EVICT) {
                    evictOne();
                } else {
                    throw full(settings);
                }
            }
        } finally {
            lock.unlock(0);
        }
    }

    private long room(Settings settings) {
        return left(settings.maxEntries(), Layout.SEGMENT_ENTRIES) << Integer.SIZE
                | left(settings.maxBytes(), Layout.SEGMENT_ENTRY_BYTES);
    }

    private long left(long cap, int field) {
        return cap == 0
                ? Integer.MAX_VALUE
                : Math.max(0, Math.min(Integer.MAX_VALUE, cap - control.sumOfSegments(field)));
    }

    private void sweepExpired() {
        long now = clock.getAsLong();
        long before = control.getAcquire(Layout.EXPIRATIONS);
        for (int segment = 0; segment < Segments.COUNT && control.getAcquire(Layout.EXPIRATIONS) == before; segment++) {
            if (sweeper.hasExpired(segment, now)) {
                sweeper.sweep(segment, now, true);
            }
        }
    }

    private void evictOne() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        int first = random.nextInt(Segments.COUNT);
        long oldest = Long.MAX_VALUE;
        byte[] key = null;
        long sequence = 0;
        for (int i = 0, samples = 0; i < Segments.COUNT && samples < SAMPLES; i++) {
            int segment = (first + i) % Segments.COUNT;
            if (control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_ENTRIES) == 0) {
                continue;
            }
            EntryView sample = firstValue(segment, random.nextInt(1 << Index.TAG_BITS));
            sample = sample != null ? sample : firstValue(segment, 0);
            if (sample != null && sample.stamp() < oldest) {
                oldest = sample.stamp();
                key = Arrays.copyOfRange(sample.array, sample.keyOffset(), sample.keyOffset() + sample.keyLength());
                sequence = sample.sequence();
            }
            samples++;
        }
        if (key != null && writer.write(victim.key(key, 0, key.length).tombstone(), sequence, null, false) > 0) {
            control.addAtomically(Layout.EVICTIONS, 1);
        } else {
            sweepExpired();
        }
    }

    private @Nullable EntryView firstValue(int segment, int fromTag) {
        scan.start(segment, 0, fromTag);
        fetcher.forgetPending();
        for (int tag = scan.next(); tag >= 0; tag = scan.next()) {
            for (EntryView entry = fetcher.all(segment, tag, 1); entry != null; entry = fetcher.nextPending()) {
                if (!entry.isTombstone()) {
                    return entry;
                }
            }
        }
        return null;
    }

    private MapFullException full(Settings settings) {
        boolean entries = left(settings.maxEntries(), Layout.SEGMENT_ENTRIES) == 0;
        return new MapFullException(file.path() + " is at its cap of "
                + (entries ? settings.maxEntries() + " entries" : settings.maxBytes() + " bytes")
                + "; remove some, raise " + (entries ? "maxEntries" : "maxBytes") + ", or let the map evict");
    }
}

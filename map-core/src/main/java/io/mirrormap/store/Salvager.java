package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.PageTable;
import io.mirrormap.file.Pages;
import java.lang.System.Logger.Level;
import java.lang.invoke.VarHandle;

/**
 * Rebuilds a file whose pages may be torn, zeroed or of different times, while nobody else has it open. It trusts no
 * index and no table. It searches the pages for entries that pass their checksum and are not marked as retired, and
 * keeps the newest of each key. So damage costs only the entries that it hits. It moves no entry, and can be cut short
 * at any point and begun again.
 */
final class Salvager {
    private static final System.Logger LOG = System.getLogger(Salvager.class.getName());
    private static final long PLAUSIBLE_SEQUENCES = 1L << 50;
    private static final long DAY_MICROS = 86_400_000_000L;

    private interface EntryConsumer {
        void accept(long address, int length, byte[] key, long hash);
    }

    private final MapFile file;
    private final Control control;
    private final Heap heap;
    private final Pages pages;
    private final Editor editor;
    private final Rebuilder rebuilder;
    private final long salt;

    Salvager(MapFile file, Editor editor, Rebuilder rebuilder) {
        this.file = file;
        this.control = file.control();
        this.heap = file.heap();
        this.pages = file.pages();
        this.editor = editor;
        this.rebuilder = rebuilder;
        this.salt = file.identity().salt();
    }

    /** The id must differ from every earlier one, also from those that never reached the disk. */
    void salvage(long knownDamaged, long salvageId, long now) {
        file.distrust();
        long keysBefore = keys();
        setRebuilding(true);
        pages.forgetOwners();
        long[] found = new long[Segments.COUNT];
        forEachEntry((address, length, key, hash) -> {
            int segment = Segments.ofHash(hash);
            if (pages.claim(PageTable.ownerFor(segment), address, Blocks.sizeFor(length))) {
                found[segment]++;
            } else {
                retire(address);
            }
        });
        keepPeerTables();
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            reset(segment, now);
            if (found[segment] > 0) {
                editor.reserve(segment, found[segment]);
            }
        }
        forEachEntry(this::index);
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            rebuilder.rebuild(segment, false);
        }
        setRebuilding(false);
        pages.table().forEachRun(PageTable.FREE, this::wipe);
        report(knownDamaged, keysBefore);
        control.put(Layout.SALVAGE_ID, salvageId);
        file.force();
    }

    /** A negative version turns readers away. */
    private void setRebuilding(boolean rebuilding) {
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            int at = Layout.segment(segment) + Layout.SEGMENT_VERSION;
            long version = control.get(at) + 1 & PLAUSIBLE_SEQUENCES - 1;
            control.putRelease(at, rebuilding ? version | Long.MIN_VALUE : version);
        }
        // Partner of the fence in Reader.isUnchanged.
        VarHandle.storeStoreFence();
    }

    private void forEachEntry(EntryConsumer consumer) {
        long end = pages.table().end();
        for (long address = Layout.FIRST_PAGE; address + Entries.KEY <= end; ) {
            long local = heap.get(address);
            int length = (local & Entries.RETIRED) != 0 || Entries.sequence(local) == 0
                    ? 0
                    : Entries.plausibleLengthAt(heap, address);
            boolean placed = length > 0
                    && address + length <= end
                    && (length <= Blocks.MAX_SMALL_BYTES || address % Layout.PAGE_BYTES == 0);
            if (placed && Entries.isIntactAt(heap, address, length, salt)) {
                byte[] key = Entries.keyAt(heap, address);
                consumer.accept(address, length, key, Segments.hash(key, 0, key.length));
                address += Blocks.sizeFor(length);
            } else {
                address += Long.BYTES;
            }
        }
    }

    private void index(long address, int length, byte[] key, long hash) {
        int segment = Segments.ofHash(hash);
        if (!pages.table().owns(PageTable.ownerFor(segment), address, length)) {
            return;
        }
        long index = control.get(Layout.segment(segment) + Layout.SEGMENT_INDEX);
        int tag = Segments.tag(hash, salt);
        long hit = Index.find(heap, index, tag, key, 0, key.length);
        long rival = Index.address(hit);
        if (rival == 0 || Entries.sequence(heap.get(address)) > Entries.sequence(heap.get(rival))) {
            heap.putRelease(Index.slotAddress(index, Index.position(hit)), Index.slot(tag, address));
            wipe(Layout.roundUp(address + length, Long.BYTES), address + Blocks.sizeFor(length));
        }
    }

    private void reset(int segment, long now) {
        int header = Layout.segment(segment);
        long sequence = control.get(header + Layout.SEGMENT_SEQUENCE);
        long floor = control.get(header + Layout.SEGMENT_FLOOR);
        control.zero(header + Layout.SEGMENT_INDEX, Layout.SEGMENT_LOCK);
        // The sequence and the floor only ever hold a new value in place of the old: this may be cut short.
        control.zero(header + Layout.SEGMENT_ENTRIES, Layout.SEGMENT_BYTES - Layout.SEGMENT_ENTRIES);
        control.zero(Layout.freeList(segment, 0), Layout.FREE_LISTS_BYTES);
        control.put(header + Layout.SEGMENT_SEQUENCE, sequence >= 0 && sequence < PLAUSIBLE_SEQUENCES ? sequence : 0);
        control.put(header + Layout.SEGMENT_FLOOR, floor >= 0 && floor < now + 365 * DAY_MICROS ? floor : now);
    }

    /** What peers have acknowledged may be lost or renumbered, so every cursor starts again. */
    private void keepPeerTables() {
        for (int host = 0; host < Layout.PEER_COUNT; host++) {
            int pointer = Layout.PEERS + host * Long.BYTES;
            long address = control.get(pointer);
            boolean unclaimed =
                    address % Layout.PAGE_BYTES == 0 && pages.table().owns(PageTable.FREE, address, Layout.PEER_BYTES);
            if (unclaimed && pages.claim(PageTable.PEER_TABLE, address, Layout.PEER_BYTES)) {
                heap.zero(address, PeerState.CURSOR_BYTES);
            } else if (address != 0) {
                control.put(pointer, 0);
            }
        }
    }

    private void report(long knownDamaged, long keysBefore) {
        long kept = keys();
        boolean countsPlausible = keysBefore >= 0 && keysBefore < pages.table().end() / Entries.KEY;
        long lost = countsPlausible && keysBefore > kept ? keysBefore - kept : countsPlausible ? 0 : knownDamaged;
        long damaged = Math.max(lost, Math.min(knownDamaged, 1));
        control.add(Layout.DAMAGED, damaged);
        control.add(Layout.RECOVERIES, 1);
        LOG.log(
                damaged > 0 ? Level.WARNING : Level.INFO,
                () -> file.path()
                        + " was damaged, copied while in use, or open when the machine went down; rebuilt it, kept "
                        + control.sumOfSegments(Layout.SEGMENT_ENTRIES) + " entries and dropped " + damaged
                        + " damaged ones");
    }

    private long keys() {
        return control.sumOfSegments(Layout.SEGMENT_ENTRIES) + control.sumOfSegments(Layout.SEGMENT_TOMBSTONES);
    }

    /** Bytes of another time may hide an entry that is not marked as retired, which a later salvage would revive. */
    private void wipe(long start, long end) {
        for (long at = start; at < end; at += Long.BYTES) {
            if (heap.get(at) != 0) {
                heap.zero(at, Math.min(end - at, Layout.PAGE_BYTES));
            }
        }
    }

    private void retire(long address) {
        heap.put(address, heap.get(address) | Entries.RETIRED);
    }
}

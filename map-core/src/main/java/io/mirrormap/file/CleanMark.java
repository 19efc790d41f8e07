package io.mirrormap.file;

import java.util.zip.CRC32C;

/**
 * Says that the last writer flushed the whole file and left, so that the next need not check it. The mark carries a
 * checksum of the structures that have none of their own.
 */
final class CleanMark {
    static final long IN_USE = 0;
    static final long CLEAN = 0x0A4E_4145_4C43_4D4DL;

    /** The file was made, and nobody has attached yet. */
    static final long NEW = 0x0A48_5345_5246_4D4DL;

    private final Control control;
    private final Heap heap;
    private final PageTable table;
    private final boolean durable;

    CleanMark(Control control, Heap heap, PageTable table, boolean durable) {
        this.control = control;
        this.heap = heap;
        this.table = table;
        this.durable = durable;
    }

    long get() {
        return control.getVolatile(Layout.CLEAN_MARK);
    }

    boolean matches() {
        long end = table.end();
        return end >= Layout.INITIAL_BYTES && heap.holds(end - 1, 1) && control.get(Layout.CLEAN_CHECK) == check();
    }

    /** The caller has flushed the file. */
    void set() {
        control.put(Layout.CLEAN_CHECK, check());
        write(CLEAN);
    }

    /** Reaches the disk before any other change can. */
    void clear() {
        write(IN_USE);
    }

    private void write(long mark) {
        control.putRelease(Layout.CLEAN_MARK, mark);
        if (durable) {
            control.force(Layout.STATE, Layout.PAGE_BYTES);
        }
    }

    private long check() {
        CRC32C crc = new CRC32C();
        control.addTo(crc, Layout.LENGTH, Layout.SALVAGE_ID + Long.BYTES - Layout.LENGTH);
        control.addTo(crc, Layout.PEERS, Layout.PEER_COUNT * Long.BYTES);
        control.addTo(crc, Layout.SEGMENTS, Layout.FIRST_PAGE_TABLE - Layout.SEGMENTS);
        table.addTo(crc);
        return crc.getValue();
    }
}

package io.mirrormap.file;

import static io.mirrormap.file.Layout.PAGE_BYTES;

import java.util.zip.CRC32C;

/**
 * Who owns each page. A segment's pages are its own to carve up, and this table is how its heir finds them. The holder
 * of a segment's lock may read which pages that segment owns without the page lock: nobody else changes that.
 */
public final class PageTable {
    public static final int FREE = 0;

    /** Holds a large entry that is still arriving from a peer. */
    public static final int STAGING = 257;

    public static final int PEER_TABLE = 258;

    /** Is free but for the page lock, which was held when it was let go. */
    public static final int DISCARDED = 259;

    static final int RESERVED = 0xFFFF;
    static final int GROUP_BYTES = 1 << Layout.GRANULE_SHIFT;
    static final int GROUP_PAGES = GROUP_BYTES / PAGE_BYTES;

    /** Takes a run of pages. */
    @FunctionalInterface
    public interface RunConsumer {
        void accept(long start, long end);
    }

    private final Control control;
    private final Heap heap;

    PageTable(Control control, Heap heap) {
        this.control = control;
        this.heap = heap;
    }

    public static int ownerFor(int segment) {
        return segment + 1;
    }

    /** Returns where the pages that have real blocks end. */
    public long end() {
        // Acquire: partner of the release in Pages.grow.
        return control.getAcquire(Layout.WRITTEN);
    }

    public int owner(long address) {
        return heap.getChar(ownerAddress(address));
    }

    public boolean owns(int owner, long address, long length) {
        if (!heap.holds(address, length) || address + length > end()) {
            return false;
        }
        for (long page = address & -PAGE_BYTES; page < address + length; page += PAGE_BYTES) {
            if (owner(page) != owner) {
                return false;
            }
        }
        return true;
    }

    /** Passes the owner's runs in rising order. The consumer may free the run that it is given. */
    public void forEachRun(int owner, RunConsumer consumer) {
        long end = end();
        long lanes = 0x0001_0001_0001_0001L;
        for (long page = 0; page < end; page += PAGE_BYTES) {
            if ((page & 4 * PAGE_BYTES - 1) == 0) {
                // Four owners at a time: a lane of the difference is zero where the owner matches.
                long difference = heap.get(ownerAddress(page)) ^ lanes * owner;
                if (((difference - lanes) & ~difference & lanes << 15) == 0) {
                    page += 3 * PAGE_BYTES;
                    continue;
                }
            }
            long start = page;
            while (page < end && owner(page) == owner) {
                page += PAGE_BYTES;
            }
            if (page > start) {
                consumer.accept(start, page);
            }
        }
    }

    /** Passes pages from one owner to another. That leaves the counts as they are, so it needs no page lock. */
    public void handOver(long start, long end, int owner) {
        for (long page = start & -PAGE_BYTES; page < end; page += PAGE_BYTES) {
            heap.putChar(ownerAddress(page), owner);
        }
    }

    /** Gives free pages an owner, or frees owned ones. */
    void assign(long start, long end, int owner) {
        handOver(start, end, owner);
        for (long at = start; at < end; ) {
            long stop = Math.min(end, (at & -GROUP_BYTES) + GROUP_BYTES);
            int pages = (int) ((stop - at) / PAGE_BYTES);
            heap.putChar(countAddress(at), ownedPages(at) + (owner == FREE ? -pages : pages));
            at = stop;
        }
    }

    /** Returns how many pages are owned in the MiB that holds an address. */
    int ownedPages(long address) {
        return heap.getChar(countAddress(address));
    }

    void recount() {
        for (long group = 0; group < end(); group += GROUP_BYTES) {
            int owned = 0;
            for (long page = group; page < group + GROUP_BYTES; page += PAGE_BYTES) {
                owned += owner(page) == FREE ? 0 : 1;
            }
            if (owned != ownedPages(group)) {
                heap.putChar(countAddress(group), owned);
            }
        }
    }

    /** Reserves the pages up to the end of a window's table, which must be all zeros. */
    void reserveTable(long window) {
        assign(window, Layout.pageTable(window) + Layout.PAGE_TABLE_BYTES, RESERVED);
    }

    void addTo(CRC32C crc) {
        long end = end();
        for (long window = 0; window < end; window += Layout.WINDOW_BYTES) {
            long bytes = Math.min(end - window, Layout.WINDOW_BYTES);
            heap.addTo(crc, ownerAddress(window), (int) (bytes / PAGE_BYTES * 2));
            heap.addTo(crc, countAddress(window), 2 * Layout.KIB);
        }
    }

    private static long ownerAddress(long address) {
        return Layout.pageTable(address) + (Heap.offset(address) >>> Layout.PAGE_SHIFT) * 2L;
    }

    private static long countAddress(long address) {
        return Layout.pageTable(address) + Layout.PAGE_COUNTS + (Heap.offset(address) >>> Layout.GRANULE_SHIFT) * 2L;
    }
}

package io.mirrormap.file;

import static io.mirrormap.file.Layout.PAGE_BYTES;
import static io.mirrormap.file.PageTable.GROUP_BYTES;

import io.mirrormap.MapFullException;

/**
 * Hands out runs of pages under one file-wide lock, and grows the file when there is none.
 *
 * <p>The file's length grows by an eighth, and early, so that it is mapped anew seldom and in the background. Real blocks follow in
 * small steps, so that no write stalls for long, and no page is handed out before it has them.
 */
public final class Pages {
    /** What an allocation that may not wait returns when the lock is held. */
    public static final long BUSY = 0;

    private static final long STEP_BYTES = 256 * Layout.KIB;
    private static final long MAX_LEAD_BYTES = 128L << 20;

    private final Control control;
    private final Heap heap;
    private final DataFile file;
    private final PageTable table;
    private final OwnerLocks lock;
    private volatile boolean discarded;

    /** Keeps the compiler from dropping the loads of {@link Heap#faultIn}. */
    @SuppressWarnings("unused")
    private int touched;

    Pages(Attachment attachment, Heap heap, DataFile file) {
        this.control = attachment.control();
        this.heap = heap;
        this.file = file;
        this.table = new PageTable(control, heap);
        this.lock = new OwnerLocks(attachment, "the lock on the file's growth", Layout.PAGE_LOCK, 1, any -> repair());
    }

    public PageTable table() {
        return table;
    }

    /**
     * Finds the first run that is long enough, and takes as much of it as is wanted. Sizes are multiples of a page.
     *
     * @return the address plus the number of pages taken beyond the needed ones, which is under 4096; or {@link #BUSY}
     */
    public long allocate(int owner, long neededBytes, long wantedBytes, boolean wait) {
        if (!acquire(wait)) {
            return BUSY;
        }
        try {
            long run = take(owner, neededBytes, wantedBytes);
            lock.unlock(0);
            return run;
        } catch (RuntimeException | Error e) {
            throw letGo(e);
        }
    }

    /** Returns false, and frees nothing, if the lock is held. */
    public boolean tryFree(long start, long end) {
        if (!lock.tryLock(0)) {
            return false;
        }
        try {
            free(start, end);
            lock.unlock(0);
            return true;
        } catch (RuntimeException | Error e) {
            throw letGo(e);
        }
    }

    /** Frees a staged entry's pages: now, or if the lock is held, at a later {@link #freeDiscarded}. */
    public void discard(long start, long end) {
        if (!tryFree(start, end)) {
            table.handOver(start, end, PageTable.DISCARDED);
            discarded = true;
        }
    }

    /** Frees what an earlier replicator had staged. Only the replicator stages and discards. */
    public void discardStaged() {
        table.forEachRun(PageTable.STAGING, this::discard);
        discarded = true;
    }

    public void freeDiscarded() {
        if (discarded && lock.tryLock(0)) {
            try {
                discarded = false;
                table.forEachRun(PageTable.DISCARDED, this::free);
                lock.unlock(0);
            } catch (RuntimeException | Error e) {
                throw letGo(e);
            }
        }
    }

    /** Returns the address of a peer's table, which is made on first use. */
    public long peerTable(int hostId) {
        int pointer = Layout.PEERS + hostId * Long.BYTES;
        if (control.getAcquire(pointer) == 0) {
            lock.lock(0);
            try {
                if (control.get(pointer) == 0) {
                    long address = take(PageTable.PEER_TABLE, Layout.PEER_BYTES, Layout.PEER_BYTES);
                    heap.zero(address, Layout.PEER_BYTES);
                    // Release: partner of the acquire above.
                    control.putRelease(pointer, address);
                }
                lock.unlock(0);
            } catch (RuntimeException | Error e) {
                throw letGo(e);
            }
        }
        return control.get(pointer);
    }

    /** Frees every page, without changing one, in a file that nobody else has open. */
    public void forgetOwners() {
        long end = Layout.roundUp(Math.max(file.endOfData(), Layout.INITIAL_BYTES), STEP_BYTES);
        end = Math.max(end, endOfTable(end - 1));
        file.fillHoles(Layout.STATE, end);
        layOutTables(end);
    }

    /** Starts the page tables afresh for a file that has real blocks up to {@code end}. */
    void layOutTables(long end) {
        extendTo(end);
        control.put(Layout.WRITTEN, end);
        control.put(Layout.FIRST_FREE, 0);
        for (long window = 0; window < end; window += Layout.WINDOW_BYTES) {
            heap.zero(Layout.pageTable(window), Layout.PAGE_TABLE_BYTES);
            table.reserveTable(window);
        }
    }

    /** After {@link #forgetOwners}: gives a range's pages to an owner, unless another has one of them. */
    public boolean claim(int owner, long address, long length) {
        if (!heap.holds(address, length) || address + length > table.end()) {
            return false;
        }
        for (long page = address & -PAGE_BYTES; page < address + length; page += PAGE_BYTES) {
            if (table.owner(page) != PageTable.FREE && table.owner(page) != owner) {
                return false;
            }
        }
        for (long page = address & -PAGE_BYTES; page < address + length; page += PAGE_BYTES) {
            if (table.owner(page) == PageTable.FREE) {
                table.assign(page, page + PAGE_BYTES, owner);
            }
        }
        return true;
    }

    OwnerLocks lock() {
        return lock;
    }

    /** The owners are true at every instant; the counts and the hint follow from them. */
    void repair() {
        table.recount();
        control.put(Layout.FIRST_FREE, 0);
        table.forEachRun(PageTable.PEER_TABLE, (start, end) -> {
            for (long page = start; page < end; page += PAGE_BYTES) {
                if (!isInPeerTable(page)) {
                    free(page, page + PAGE_BYTES);
                }
            }
        });
    }

    private boolean isInPeerTable(long page) {
        for (int host = 0; host < Layout.PEER_COUNT; host++) {
            long start = control.get(Layout.PEERS + host * Long.BYTES);
            if (page >= start && page < start + Layout.PEER_BYTES) {
                return true;
            }
        }
        return false;
    }

    private boolean acquire(boolean wait) {
        if (wait) {
            lock.lock(0);
            return true;
        }
        return lock.tryLock(0);
    }

    private RuntimeException letGo(Throwable failure) {
        if (failure instanceof MapFullException full) {
            lock.unlock(0);
            return full;
        }
        lock.abandon(0);
        if (failure instanceof Error error) {
            throw error;
        }
        return (RuntimeException) failure;
    }

    private long take(int owner, long neededBytes, long wantedBytes) {
        long start = findRun(neededBytes);
        while (start < 0) {
            grow(neededBytes);
            start = findRun(neededBytes);
        }
        long end = start + neededBytes;
        long limit = Math.min(start + wantedBytes, table.end());
        while (end < limit && table.owner(end) == PageTable.FREE) {
            end += PAGE_BYTES;
        }
        table.assign(start, end, owner);
        return start + (end - start - neededBytes) / PAGE_BYTES;
    }

    private void free(long start, long end) {
        control.put(Layout.FIRST_FREE, Math.min(control.get(Layout.FIRST_FREE), start & -GROUP_BYTES));
        table.assign(start, end, PageTable.FREE);
    }

    private long findRun(long bytes) {
        long end = table.end();
        long group = control.get(Layout.FIRST_FREE);
        while (group + GROUP_BYTES < end && freeBytes(group) == 0) {
            group += GROUP_BYTES;
            control.put(Layout.FIRST_FREE, group);
        }
        long runStart = group;
        for (; group < end; group += GROUP_BYTES) {
            long next = group + GROUP_BYTES;
            // A run that has a page here can neither end here nor go on far enough in the next MiB.
            long reach = group - runStart + freeBytes(group) + (next < end ? freeBytes(next) : 0);
            if (freeBytes(group) == 0 || reach < Math.min(bytes, GROUP_BYTES)) {
                runStart = next;
                continue;
            }
            for (long page = group; page < Math.min(next, end); page += PAGE_BYTES) {
                if (table.owner(page) != PageTable.FREE) {
                    runStart = page + PAGE_BYTES;
                } else if (page + PAGE_BYTES - runStart >= bytes) {
                    return runStart;
                }
            }
        }
        return -1;
    }

    private long freeBytes(long group) {
        return (long) (PageTable.GROUP_PAGES - table.ownedPages(group)) * PAGE_BYTES;
    }

    private void grow(long bytes) {
        long from = table.end();
        long window = from & -Layout.WINDOW_BYTES;
        long to = Math.max(from, endOfTable(from)) + Layout.roundUp(bytes, STEP_BYTES);
        to = Math.min(to, window + Layout.WINDOW_BYTES);
        if (to > Layout.MAX_FILE_BYTES) {
            throw new MapFullException(file.path() + " has reached 1 TiB, the most that a file holds; split the map");
        }
        extendTo(to);
        file.writeZeros(from, to);
        touched = heap.faultIn(from, to);
        if (from == window) {
            table.reserveTable(window);
        }
        // Release: partner of the acquire in PageTable.end.
        control.putRelease(Layout.WRITTEN, to);
    }

    private void extendTo(long needed) {
        long before = file.length();
        long lead = Math.min(before / 8, MAX_LEAD_BYTES);
        long length = before;
        if (before < needed + (lead / 2 & -GROUP_BYTES)) {
            length = Math.min(Math.max(needed, before + lead), Layout.MAX_FILE_BYTES);
        }
        length = Layout.roundUp(length, GROUP_BYTES);
        if (length > before) {
            file.extendTo(length);
            heap.mapSoon();
        }
        control.put(Layout.LENGTH, length);
        heap.mapUpTo(needed);
    }

    private static long endOfTable(long address) {
        return Layout.roundUp(Layout.pageTable(address) + Layout.PAGE_TABLE_BYTES, STEP_BYTES);
    }
}

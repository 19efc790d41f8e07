package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;

/**
 * Pulls into the cache what the replicator is about to touch, across segments. Loads that do not depend on each other
 * overlap, so it goes in steps over a whole batch: records of the rings, then slots, then entries. It takes no lock, and
 * a wrong guess only wastes a load. For one thread.
 */
public final class Lookahead {
    private static final int BATCH = 64;
    private static final int LINE_BYTES = 64;
    private static final int LINE_SLOTS = LINE_BYTES / Long.BYTES;
    private static final int ENTRY_LINES = 3;

    /** The processor sees by itself that a longer copy goes on. */
    private static final int MAX_SPARE_BYTES = 8 * LINE_BYTES;

    private final Control control;
    private final Heap heap;
    private final long salt;
    private final EntryView entry = new EntryView();

    // The keys of the batch.
    private final long[] indexes = new long[BATCH];
    private final long[] records = new long[BATCH];
    private final int[] tags = new int[BATCH];
    private int keyCount;

    private final long[] lines = new long[4 * BATCH];
    private int lineCount;

    public Lookahead(MapFile file) {
        control = file.control();
        heap = file.heap();
        salt = file.identity().salt();
    }

    /** Notes a run of entries that are to be stored, as far as it is well formed. Call {@link #fetchIncoming} last. */
    public void addIncoming(int segment, byte[] bytes, int start, int end) {
        int header = Layout.segment(segment);
        long index = control.get(header + Layout.SEGMENT_INDEX);
        if (index == 0 || start == end) {
            return;
        }
        addLine(Index.ringAddress(index, control.get(header + Layout.SEGMENT_SEQUENCE) + 1));
        long spare = control.get(header + Layout.SEGMENT_SPARE);
        int wanted = Math.min(end - start + LINE_BYTES / 2, MAX_SPARE_BYTES);
        long spareBytes = Math.min(control.get(header + Layout.SEGMENT_SPARE_END) - spare, wanted);
        for (long offset = -(spare & LINE_BYTES - 1); offset < spareBytes && spareBytes > 0; offset += LINE_BYTES) {
            addLine(spare + offset);
        }
        for (int at = start; entry.wrap(bytes, at, end - at) && entry.isWhole(); at += entry.length()) {
            indexes[keyCount] = index;
            tags[keyCount++] = Segments.tag(entry.keyHash(), salt);
            if (keyCount == BATCH) {
                fetchIncoming();
            }
        }
    }

    /** Loads the slots of the noted keys, and the heads of the entries that they will replace. */
    public void fetchIncoming() {
        fetch(false);
    }

    /** Notes a segment's first changes after a sequence, for {@link #fetchChanges}. Returns whether more would fit. */
    public boolean addChanges(int segment, long afterSequence) {
        int header = Layout.segment(segment);
        long index = control.get(header + Layout.SEGMENT_INDEX);
        long changes = index == 0 ? 0 : control.get(header + Layout.SEGMENT_SEQUENCE) - afterSequence;
        for (int i = 1; i <= changes && keyCount < BATCH; i++) {
            indexes[keyCount] = index;
            records[keyCount++] = Index.ringAddress(index, afterSequence + i);
        }
        return keyCount < BATCH - BATCH / 4;
    }

    /** Loads the slots and the entries of the noted changes. */
    public void fetchChanges() {
        fetch(true);
    }

    private void fetch(boolean changes) {
        int count = keyCount;
        keyCount = 0;
        try {
            for (int i = 0; changes && i < count; i++) {
                tags[i] = heap.getInt(records[i]) & (1 << Index.TAG_BITS) - 1;
            }
            for (int i = 0; i < count; i++) {
                int home = Index.home(indexes[i], tags[i]);
                addLine(Index.slotAddress(indexes[i], home));
                addLine(Index.slotAddress(indexes[i], home + LINE_SLOTS - 1));
            }
            fetchLines();
            for (int i = 0; i < count; i++) {
                addEntry(indexes[i], tags[i], changes ? ENTRY_LINES : 1);
            }
            fetchLines();
        } catch (IndexOutOfBoundsException garbage) {
            // A race or damage. The access that follows tells which.
        }
    }

    private void addEntry(long index, int tag, int entryLines) {
        long slot = Index.DELETED;
        for (int i = 0; i < LINE_SLOTS && slot != Index.EMPTY; i++) {
            slot = heap.get(Index.slotAddress(index, Index.home(index, tag) + i));
            if (Index.tag(slot) == tag) {
                long address = Index.address(slot);
                // The next page may be a hole in the file, and reading one is a fault when the disk is full.
                long last = address | Layout.PAGE_BYTES - 1;
                for (int line = 0; line < entryLines; line++) {
                    addLine(Math.min(last, address + (long) line * LINE_BYTES));
                }
                return;
            }
        }
    }

    private void addLine(long address) {
        lines[lineCount++] = address;
        if (lineCount == lines.length) {
            fetchLines();
        }
    }

    /** The loop is short, so that many loads are under way. Storing their results keeps them from being dropped. */
    private void fetchLines() {
        int count = lineCount;
        lineCount = 0;
        try {
            for (int i = 0; i < count; i++) {
                lines[i] = heap.getByte(lines[i]);
            }
        } catch (IndexOutOfBoundsException pastTheEnd) {
            // The rest is loaded when it is used.
        }
    }
}

package io.mirrormap.store;

import io.mirrormap.file.Heap;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.PageTable;
import io.mirrormap.file.Pages;
import io.mirrormap.file.Processes;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** An entry that arrives in pieces, written straight into pages that nothing leads to yet. For one thread. */
public final class LargeEntry {
    final EntryView head = new EntryView();
    final long address;
    final int blockBytes;

    private final Heap heap;
    private final Pages pages;
    private final Processes processes;
    private final CRC32C crc = new CRC32C();
    private int written;
    private boolean ended;

    LargeEntry(MapFile file, EntryView source, long address, int blockBytes) {
        this.heap = file.heap();
        this.pages = file.pages();
        this.processes = file.processes();
        this.address = address;
        this.blockBytes = blockBytes;
        byte[] bytes = Arrays.copyOfRange(source.array, source.offset, source.offset + source.headLength());
        head.wrap(bytes, 0, bytes.length);
        heap.put(address, Entries.RETIRED);
        heap.write(address + Entries.KEY, bytes, EntryView.HEADER_BYTES, bytes.length - EntryView.HEADER_BYTES);
        crc.update(bytes, EntryView.HEADER_BYTES, bytes.length - EntryView.HEADER_BYTES);
    }

    public EntryView head() {
        return head;
    }

    /** Returns how many bytes of the value are still to come. */
    public int remaining() {
        return head.valueLength - written;
    }

    /** Appends the next piece of the value. */
    public void write(byte[] bytes, int offset, int length) {
        if (ended || length > remaining()) {
            throw new IllegalArgumentException("a piece of " + length + " bytes is more than the entry still takes");
        }
        // Whoever takes this process for dead frees these pages.
        processes.checkListed();
        heap.write(address + Entries.STAMP + head.headLength() + written, bytes, offset, length);
        crc.update(bytes, offset, length);
        written += length;
    }

    public boolean isComplete() {
        return remaining() == 0;
    }

    /** Gives the pages back; harmless after the entry was applied. If the page lock is held, housekeeping does it. */
    public void abort() {
        if (!ended && processes.isListed()) {
            ended = true;
            pages.discard(address, address + blockBytes);
        }
    }

    boolean isIntact() {
        return !ended
                && isComplete()
                && ((int) crc.getValue() ^ Entries.portableSeal(head.stampWord, head.lengths)) == head.check;
    }

    void handToSegment(int segment) {
        ended = true;
        pages.table().handOver(address, address + blockBytes, PageTable.ownerFor(segment));
    }
}

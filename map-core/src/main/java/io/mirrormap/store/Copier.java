package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntConsumer;

/**
 * Copies a store, which may be in use, into a new one that nobody else has open. Entries keep their stamps, sequences
 * and debts; tombstones, floors and the peers' tables come along.
 */
final class Copier {
    private static final int PIECE_BYTES = 256 * Layout.KIB;

    private final Store source;
    private final Store target;
    private final Control control;
    private final TagScan scan;
    private final Fetcher fetcher;
    private final Merger merger;
    private final byte[] piece = new byte[PIECE_BYTES];

    Copier(Store source, Store target) {
        this.source = source;
        this.target = target;
        this.control = target.file().control();
        this.scan = source.newTagScan();
        this.fetcher = source.newFetcher(true);
        this.merger = target.newMerger();
    }

    /** Only a copy of a file that stood still may keep the peers' cursors. */
    void copy(boolean stoodStill, IntConsumer segmentsDone) {
        target.file()
                .descriptions()
                .update(blank -> source.file().descriptions().current());
        // The tables go first, so that they claim nothing that the entries lack.
        for (int host = 0; host < Layout.PEER_COUNT; host++) {
            PeerState peer = source.peerIfPresent(host);
            if (peer != null) {
                copyPeer(peer, target.peer(host), stoodStill);
            }
        }
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            copySegment(segment);
            segmentsDone.accept(segment + 1);
        }
        Control from = source.file().control();
        for (int counter = Layout.RECOVERIES; counter <= Layout.ACKNOWLEDGEMENT_TIMEOUTS; counter += Long.BYTES) {
            control.put(counter, from.getAcquire(counter));
        }
        control.put(Layout.SALVAGE_ID, stoodStill ? from.get(Layout.SALVAGE_ID) : source.newSalvageId());
    }

    private void copyPeer(PeerState from, PeerState to, boolean withCursors) {
        Heap heap = source.file().heap();
        for (int at = withCursors ? 0 : PeerState.LAST_CONTACT; at < Layout.PEER_BYTES; at += Long.BYTES) {
            target.file().heap().put(to.address + at, heap.getAcquire(from.address + at));
        }
    }

    private void copySegment(int segment) {
        int header = Layout.segment(segment);
        Control from = source.file().control();
        long keys = source.entries(segment) + from.getAcquire(header + Layout.SEGMENT_TOMBSTONES);
        if (keys > 0) {
            target.reserve(segment, keys);
        }
        target.locks().with(segment, () -> {
            long last = 0;
            scan.start(segment, 0, 0);
            for (int tag = scan.next(); tag >= 0; tag = scan.next()) {
                for (EntryView entry = fetcher.scanned(scan, segment, tag, 1);
                        entry != null;
                        entry = fetcher.nextPending()) {
                    last = Math.max(last, copyEntry(header, entry));
                }
            }
            last = Math.max(last, source.sequence(segment));
            control.put(header + Layout.SEGMENT_SEQUENCE, last);
            control.put(header + Layout.SEGMENT_RING_START, last);
            control.put(header + Layout.SEGMENT_NEXT_MERGE, 0);
            control.put(header + Layout.SEGMENT_FLOOR, from.getAcquire(header + Layout.SEGMENT_FLOOR));
            return 0;
        });
    }

    /** Returns the sequence of what it copied: a large entry may be replaced, or go, while it is being read. */
    private long copyEntry(int header, EntryView first) {
        for (EntryView entry = first; entry != null; ) {
            control.put(header + Layout.SEGMENT_SEQUENCE, entry.sequence() - 1);
            control.put(header + Layout.SEGMENT_RING_START, Long.MAX_VALUE);
            LargeEntry large = entry.isWhole() ? null : Objects.requireNonNull(merger.stage(entry));
            if (large == null || fill(large, entry)) {
                merger.restore(entry, large, entry.isOwed());
                return entry.sequence();
            }
            large.abort();
            byte[] key = Arrays.copyOfRange(entry.array, entry.keyOffset(), entry.keyOffset() + entry.keyLength());
            entry = fetcher.find(key, 0, key.length);
        }
        return 0;
    }

    private boolean fill(LargeEntry large, EntryView head) {
        while (!large.isComplete()) {
            int length = Math.min(piece.length, large.remaining());
            if (!fetcher.readValue(head, head.valueLength - large.remaining(), piece, 0, length)) {
                return false;
            }
            large.write(piece, 0, length);
        }
        return true;
    }
}

package io.mirrormap.store;

import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import java.lang.invoke.VarHandle;
import java.nio.MappedByteBuffer;

/**
 * The commonest write in a straight line: a key that is there gets a new value of the same length. No count changes
 * and nothing is allocated, so of {@link Editor#commit} only the stores remain, in the same order. The body is written
 * before the look-up, so that the cache misses of the two overlap.
 */
final class Overwriter {
    private final Control control;
    private final Heap heap;
    private final Blocks blocks;
    private final long salt;

    Overwriter(MapFile file, Blocks blocks) {
        this.control = file.control();
        this.heap = file.heap();
        this.blocks = blocks;
        this.salt = file.identity().salt();
    }

    /** For a value, under the segment's lock. Returns the change's sequence, or 0, with nothing changed, in any other case. */
    long tryOverwrite(Draft draft, long now, int hostId) {
        EntryView entry = draft.entry;
        int lengths = entry.lengths;
        int segment = draft.segment();
        int bodyBytes = entry.keyLength() + entry.valueLength;
        long block = blocks.reusable(segment, Entries.KEY + bodyBytes);
        if (block == 0 || Entries.expires(lengths)) {
            return 0;
        }
        int header = Layout.segment(segment);
        long index = control.get(header + Layout.SEGMENT_INDEX);
        long sequence = control.get(header + Layout.SEGMENT_SEQUENCE) + 1;
        int tag = Segments.tag(entry.keyHash, salt);
        // Nobody reads this record before the sequence is announced, nor the block, which stays marked as retired.
        heap.putInt(Index.ringAddress(index, sequence), tag);
        heap.writeWords(block + Entries.KEY, entry.array, EntryView.HEADER_BYTES, bodyBytes);

        long hit = Index.withTag(heap, index, tag, 0);
        long old = Index.address(hit);
        if (old == 0) {
            return 0;
        }
        MappedByteBuffer was = heap.through(old + Entries.LENGTHS);
        int at = Heap.offset(old);
        long oldLocal = was.getLong(at);
        long beaten =
                Math.max(Entries.stamp(was.getLong(at + Entries.STAMP)), control.get(header + Layout.SEGMENT_FLOOR));
        long local = Entries.localWord(sequence, lengths, 0, true);
        if (was.getInt(at + Entries.LENGTHS) != lengths
                || !heap.matches(old + Entries.KEY, entry.array, EntryView.HEADER_BYTES, entry.keyLength())
                || !Entries.sameParity(local, oldLocal)
                || beaten >= now) {
            return 0;
        }
        Entries.writeHeader(heap, block, draft.stamped(now << Byte.SIZE | hostId), local, salt);

        // The commit. Release: partner of the acquire in Index.find.
        heap.putRelease(Index.slotAddress(index, Index.position(index, tag, hit)), Index.slot(tag, block));

        heap.put(old, oldLocal | Entries.RETIRED);
        blocks.exchange(segment, old);
        // Release and fence: as in Editor.announce.
        control.putRelease(header + Layout.SEGMENT_SEQUENCE, sequence);
        VarHandle.storeStoreFence();
        draft.replaced = true;
        return sequence;
    }
}

package io.mirrormap.partition.slot;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.partition.link.Bytes;
import io.mirrormap.store.EntryView;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The scans that callers have under way on this host's slots. One that was forgotten starts again. */
final class Pages {
    private static final int MAX_SCANS = 256;
    private static final int PAGE_BYTES = 128 << 10;

    private record Cursor(FeedReader reader, long epoch, int nextPage) {}

    private final SlotFile file;
    private final Map<Long, Cursor> scans = new LinkedHashMap<>();

    Pages(SlotFile file) {
        this.file = file;
    }

    /** Key, value and expiry of some live entries, then a byte for whether more follow; null to start again. */
    byte @Nullable [] next(int slot, byte[] position, long epoch) {
        ByteBuffer asked = ByteBuffer.wrap(position);
        long id = asked.getLong();
        int page = asked.getInt();
        Cursor cursor = scans.remove(id);
        if (page == 0) {
            cursor = new Cursor(file.newReader(), epoch, 0);
            cursor.reader.start(slot, 0);
        } else if (cursor == null || cursor.epoch != epoch || cursor.nextPage != page) {
            return null;
        }
        ByteSink out = new ByteSink(1024);
        boolean more = fill(cursor.reader, out);
        out.writeBoolean(more);
        if (more) {
            scans.put(id, new Cursor(cursor.reader, epoch, page + 1));
            if (scans.size() > MAX_SCANS) {
                scans.remove(scans.keySet().iterator().next());
            }
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    private boolean fill(FeedReader reader, ByteSink out) {
        for (int i = 0; i < Digest.SLICE_ENTRIES && out.position() < PAGE_BYTES; i++) {
            EntryView entry = file.next(reader);
            if (entry == null) {
                return false;
            }
            if (file.isLive(entry)) {
                Bytes.write(out, SlotFile.keyOf(entry));
                Bytes.write(out, file.valueOf(entry));
                out.writeLong(entry.expiry());
            }
        }
        return true;
    }
}

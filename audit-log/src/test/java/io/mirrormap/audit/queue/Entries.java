package io.mirrormap.audit.queue;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.feed.FeedReader;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads a map file's entries in the form in which they travel. */
public final class Entries {
    private static final int SEGMENTS = 256;

    private Entries() {}

    public static List<byte[]> in(Path file) {
        List<byte[]> entries = new ArrayList<>();
        try (Store store = Store.open(file, new StoreOptions())) {
            FeedReader reader = new FeedReader(store);
            for (int segment = 0; segment < SEGMENTS; segment++) {
                reader.start(segment, 0);
                for (EntryView entry = reader.next(); entry != null; entry = reader.next()) {
                    assertThat(entry.isWhole()).isTrue();
                    entries.add(Arrays.copyOfRange(entry.array(), entry.offset(), entry.offset() + entry.length()));
                }
            }
        }
        return entries;
    }
}

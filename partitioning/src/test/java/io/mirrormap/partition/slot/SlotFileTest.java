package io.mirrormap.partition.slot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.MapFullException;
import io.mirrormap.partition.Configs;
import io.mirrormap.partition.table.MapFile;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.store.PeerState;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SlotFileTest {
    @TempDir
    Path folder;

    @Test
    void aFileAtItsCapTakesNoLargerValueButStillASmallerOne() {
        byte[] key = {1};
        try (SlotFile file =
                SlotFile.open(Configs.map("m", folder, 1).maxBytes(1000).build(), 1)) {
            file.write(Segments.of(key, 0, 1), key, new byte[1100], 0);

            assertThatThrownBy(() -> file.requireRoom(key, new byte[1101])).isInstanceOf(MapFullException.class);
            file.requireRoom(key, new byte[1099]);
        }
    }

    @Test
    void theMarksKeepTheirPlacesAndThoseOfALaterReleaseAreRefused() {
        MapConfig config = Configs.map("m", folder, 1).build();
        MapFile recorded;
        try (SlotFile file = SlotFile.open(config, 1)) {
            recorded = file.provenance().describe("m", 1);
        }
        try (Store store = Store.open(config.file(1), new StoreOptions())) {
            PeerState own = store.peer(0);
            assertThat(new long[] {own.word(0), own.word(1), own.word(2)}).containsExactly(1, 1, recorded.mark());
            own.word(0, 2);
        }

        assertThatThrownBy(() -> SlotFile.open(config, 1))
                .hasMessageContainingAll(config.file(1).toString(), "version 2", "upgrade");
    }
}

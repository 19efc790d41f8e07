package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvolutionTest {
    record Quote(String venue, double price) {}

    record Renamed(String venue, double price, long size) {}

    record Reordered(double price, String venue) {}

    @TempDir
    Path folder;

    private <V> MirrorMap<String, V> open(Class<V> type) {
        return MirrorMap.builder(String.class, type).open(folder.resolve("fx.mirror"));
    }

    @Test
    void anOlderAndANewerProgramShareAFileWithoutLosingFields() {
        try (MirrorMap<String, Quote> older = open(Quote.class);
                MirrorMap<String, Renamed> newer = open(Renamed.class)) {
            older.put("old", new Quote("LXN", 1.5));
            newer.put("new", new Renamed("EBS", 2.5, 7));
            assertThat(newer.get("old")).isEqualTo(new Renamed("LXN", 1.5, 0));
            assertThat(older.get("new")).isEqualTo(new Quote("EBS", 2.5));
            assertThat(newer.replace("old", new Renamed("LXN", 1.5, 0), new Renamed("LXN", 1.5, 1)))
                    .isTrue();

            assertThatThrownBy(() -> older.compute("new", (key, quote) -> new Quote(quote.venue(), 3)))
                    .hasMessageContaining("would lose them");
            assertThat(newer.get("new")).isEqualTo(new Renamed("EBS", 2.5, 7));
        }
    }

    @Test
    void anyOtherChangeOfShapeIsRefusedWithTheDifference() {
        open(Quote.class).close();
        assertThatThrownBy(() -> open(Reordered.class))
                .isInstanceOf(MapFileException.class)
                .hasMessageContainingAll("venue", "price");
    }
}

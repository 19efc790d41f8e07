package io.mirrormap.feed;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.store.Draft;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.PrivateStores;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import io.mirrormap.store.Writer;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FeedReaderTest {
    /** Keys of one segment, so that its ring laps and its index is resized all the time. */
    private static final byte[][] KEYS = IntStream.range(0, 400_000)
            .mapToObj(i -> ByteBuffer.allocate(4).putInt(i).array())
            .filter(key -> Segments.of(key, 0, 4) == 0)
            .limit(1000)
            .toArray(byte[][]::new);

    private final Draft draft = new Draft();
    private final Map<Integer, Long> written = new HashMap<>();

    @Test
    void aPassGivesEveryKeyThatChangedAtThatChangeOrALaterOne() {
        for (int seed = 0; seed < 100; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            StoreOptions options = new StoreOptions().housekeeping(false).random(random::nextLong);
            try (Store store = PrivateStores.create(options.clock(new AtomicLong(1)::incrementAndGet))) {
                new Replica(store).join(1, new long[] {0b110});
                written.clear();
                follow(store, random, seed);
            }
        }
    }

    private void follow(Store store, SplittableRandom random, int seed) {
        FeedReader feed = new FeedReader(store);
        Map<Integer, Long> given = new HashMap<>();
        long cursor = 0;
        for (int pass = 0; pass < 60; pass++) {
            // Most lags lie about the lengths of the smaller rings.
            for (int lag = random.nextInt(10) == 0 ? random.nextInt(100) : 14 + random.nextInt(6); lag > 0; lag--) {
                write(store, random);
            }
            Map<Integer, Long> due = Map.copyOf(written);
            feed.start(0, cursor);
            for (EntryView entry = feed.next(); entry != null; entry = feed.next()) {
                int key = ByteBuffer.wrap(entry.array()).getInt(entry.keyOffset());
                assertThat(entry.sequence())
                        .as("seed %d: read at the call", seed)
                        .isEqualTo(written.get(key));
                given.put(key, entry.sequence());
                if (pass % 3 == 0 && random.nextInt(4) == 0) {
                    write(store, random);
                }
            }
            cursor = feed.through();
            assertThat(due.keySet().stream().filter(key -> given.getOrDefault(key, 0L) < due.get(key)))
                    .as("seed %d: keys left out", seed)
                    .isEmpty();
        }
    }

    private void write(Store store, SplittableRandom random) {
        byte[] key = KEYS[random.nextInt(Math.min(KEYS.length, 2 * written.size() + 2))];
        draft.key(key, 0, 4);
        Draft entry = random.nextInt(10) == 0 ? draft.tombstone() : draft.value(key, 0, 4, 0);
        written.put(ByteBuffer.wrap(key).getInt(), store.writer().write(entry, Writer.ALWAYS, null, false));
    }
}

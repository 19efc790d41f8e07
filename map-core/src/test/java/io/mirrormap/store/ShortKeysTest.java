package io.mirrormap.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.codec.Codecs;
import io.mirrormap.map.MappedMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Short keys take their own ways through a get, a put and a scan, and must end where the general ones do. */
class ShortKeysTest {
    private static final String CHARACTERS = "\0\0ab~\u007f\u0080\u00ff\u0100\u0161\u8061";

    private final AtomicLong micros = new AtomicLong(1_000_000);
    private final Store store = PrivateStores.create(
            new StoreOptions().housekeeping(false).random(() -> 1).clock(micros::incrementAndGet));

    @AfterEach
    void close() {
        store.close();
    }

    private <K, V> MirrorMap<K, V> open(Class<K> keys, Class<V> values) {
        return MappedMap.over(store, Codecs.forKey(keys), Codecs.of(values));
    }

    @Test
    void textOfAnyLengthAndAlphabetIsStoredAsItsBytesAndFoundAgain() {
        Map<String, String> model = new HashMap<>();
        Random random = new Random(1);
        try (MirrorMap<String, String> map = open(String.class, String.class)) {
            for (int i = 0; i < 20_000; i++) {
                char[] chars = new char[random.nextInt(19)];
                int alphabet = random.nextInt(3) == 0 ? CHARACTERS.length() : 6;
                for (int at = 0; at < chars.length; at++) {
                    chars[at] = CHARACTERS.charAt(random.nextInt(random.nextInt(4) == 0 ? alphabet : 3));
                }
                String key = new String(chars);
                assertThat(map.get(key)).isEqualTo(model.get(key));
                String value = "v".repeat(random.nextInt(random.nextInt(20) == 0 ? 9000 : 12));
                map.set(key, value);
                model.put(key, value);
                assertThat(map.get(key)).isEqualTo(value);
                assertThat(StoreInternals.extentOf(store, key.getBytes(UTF_8))).isNotNull();
            }
            assertThat(new HashMap<>(map)).isEqualTo(model);
        }
    }

    @Test
    void numbersThatShareATagKeepTheirOwnValues() {
        keepApart(Long.class, twins(number -> number, Long.class));
    }

    @Test
    void textsThatShareATagAndDifferInTheFirstWordKeepTheirOwnValues() {
        keepApart(String.class, twins(number -> 10_000_000 + number + "the same", String.class));
    }

    @Test
    void textsThatShareATagAndDifferInTheSecondWordKeepTheirOwnValues() {
        keepApart(String.class, twins(number -> "the same" + (1_000_000 + number), String.class));
    }

    @Test
    void textsOfOneWordThatShareATagKeepTheirOwnValues() {
        keepApart(String.class, twins(number -> String.valueOf(1_000_000 + number), String.class));
    }

    /** One write only retires the next entry's block; forty also fill it again. */
    @ParameterizedTest
    @ValueSource(ints = {1, 40})
    void aScanOfNumbersGivesEachLiveKeyOnceWithItsLatestValue(int writes) {
        List<Long> twins = twins(number -> number, Long.class);
        Map<Long, Long> model = new HashMap<>(Map.of(twins.get(0), 1L, twins.get(1), 2L));
        try (MirrorMap<Long, Long> map = open(Long.class, Long.class)) {
            for (long key = -1; model.size() < 100; key--) {
                if (segmentOf(key) == segmentOf(twins.get(0))) {
                    map.set(key, 0L, Duration.ofSeconds(1));
                    if (key % 4 != 0) {
                        model.put(key, ~key);
                    }
                }
            }
            map.putAll(model);
            micros.addAndGet(2_000_000);
            List<Long> order = new ArrayList<>(map.keySet());
            for (int ahead = 1; ahead < order.size(); ahead++) {
                int writeAt = ahead;
                List<Long> seen = new ArrayList<>();
                map.forEach((key, value) -> {
                    assertThat(value).isEqualTo(model.get(key));
                    seen.add(key);
                    for (int i = 0; seen.size() == writeAt && i < writes; i++) {
                        Long next = order.get((writeAt + i) % order.size());
                        map.set(next, model.merge(next, 1L, Long::sum));
                    }
                });
                assertThat(seen).containsExactlyInAnyOrderElementsOf(model.keySet());
            }
        }
    }

    private static int segmentOf(long key) {
        return Segments.ofHash(Segments.hash(key, 0, Long.BYTES));
    }

    private <K> void keepApart(Class<K> type, List<K> twins) {
        K first = twins.get(0);
        K second = twins.get(1);
        try (MirrorMap<K, Long> map = open(type, Long.class)) {
            // Enough overwrites to fill the circle of retired blocks, which the shortest way of a put needs.
            for (long i = 0; i < 20; i++) {
                map.set(first, i);
            }
            assertThat(map.get(second)).isNull();
            for (long i = 0; i < 20; i++) {
                map.set(second, -i);
                assertThat(map.get(first)).isEqualTo(19);
                assertThat(map.get(second)).isEqualTo(-i);
            }
            map.set(first, 1L, Duration.ofSeconds(1));
            assertThat(map.get(first)).isEqualTo(1);
            micros.addAndGet(2_000_000);
            assertThat(map.get(first)).isNull();
            map.delete(first);
            assertThat(map.get(second)).isEqualTo(-19);
        }
    }

    /** Finds two keys with one segment and one tag. */
    private <K> List<K> twins(LongFunction<K> keys, Class<K> type) {
        Map<Long, K> seen = new HashMap<>();
        Draft draft = new Draft();
        var codec = Codecs.forKey(type);
        for (long number = 0; ; number++) {
            K key = keys.apply(number);
            long hash = draft.key(codec, key).entry.keyHash;
            int tag = Segments.tag(hash, store.file().identity().salt());
            K twin = seen.put((long) tag << Byte.SIZE | Segments.ofHash(hash), key);
            if (twin != null) {
                return List.of(twin, key);
            }
        }
    }
}

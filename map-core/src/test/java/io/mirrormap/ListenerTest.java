package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ListenerTest {
    private final MirrorMap<Integer, String> map =
            MirrorMap.builder(Integer.class, String.class).create();

    @AfterEach
    void close() {
        map.close();
    }

    @Test
    void aListenerHearsPutsRemovesAndExpiryFromNowOn() {
        List<String> heard = new CopyOnWriteArrayList<>();
        map.put(0, "before");
        Subscription subscription = map.listen(new MapListener<>() {
            @Override
            public void onPut(Integer key, String value) {
                heard.add("put " + key + " " + value.length());
            }

            @Override
            public void onRemove(Integer key) {
                heard.add("remove " + key);
            }

            @Override
            public void onExpire(Integer key) {
                heard.add("expire " + key);
            }
        });
        map.put(1, "x".repeat(100_000));
        await().until(() -> heard.contains("put 1 100000"));
        map.remove(1);
        map.set(2, "brief", Duration.ofNanos(1));
        await().until(() -> heard.size() == 3);
        assertThat(heard).containsExactlyInAnyOrder("put 1 100000", "remove 1", "expire 2");
        await().until(() -> map.statistics().tombstones() == 0);

        subscription.close();
        map.remove(0);
        assertThat(map.statistics().tombstones()).isZero();
    }

    @Test
    void aStuckOrThrowingListenerHoldsUpNobodyAndStillEndsWithTheLatest() {
        Semaphore gate = new Semaphore(0);
        Map<Integer, String> slow = new ConcurrentHashMap<>();
        Map<Integer, String> throwing = new ConcurrentHashMap<>();
        map.listen(mirrorInto(slow, gate::acquireUninterruptibly));
        map.listen(mirrorInto(throwing, () -> {
            throw new AssertionError("this listener always throws");
        }));
        SplittableRandom random = new SplittableRandom(7);
        for (int i = 0; i < 200_000; i++) {
            int key = random.nextInt(i % 2 == 0 ? 10 : 20_000);
            if (random.nextInt(3) == 0) {
                map.delete(key);
            } else {
                map.set(key, "v" + i);
            }
        }
        await().atMost(Duration.ofMinutes(1)).until(() -> throwing.equals(map));
        assertThat(slow.size()).isLessThanOrEqualTo(1);
        gate.release(Integer.MAX_VALUE);
        await().atMost(Duration.ofMinutes(1)).until(() -> slow.equals(map));
    }

    private static MapListener<Integer, String> mirrorInto(Map<Integer, String> copy, Runnable afterEach) {
        return new MapListener<>() {
            @Override
            public void onPut(Integer key, String value) {
                copy.put(key, value);
                afterEach.run();
            }

            @Override
            public void onRemove(Integer key) {
                copy.remove(key);
                afterEach.run();
            }
        };
    }
}

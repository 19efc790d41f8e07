package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.mirrormap.store.Segments;
import io.mirrormap.store.WordReader;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class ThreadsTest {
    private final ExecutorService threads = Executors.newCachedThreadPool();

    @TempDir
    Path folder;

    @AfterEach
    void stopThreads() {
        threads.shutdownNow();
    }

    private <V> MirrorMap<Long, V> open(Class<V> valueType) {
        return MirrorMap.builder(Long.class, valueType).open(folder.resolve("threads.mirror"));
    }

    @Test
    void closingUnderOtherThreadsGivesThemIllegalStateAndKeepsTheirWrites() throws Exception {
        for (int round = 0; round < 10; round++) {
            MirrorMap<Long, Long> map = open(Long.class);
            AtomicLong written = new AtomicLong();
            List<Runnable> steps = List.of(
                    () -> {
                        map.set(written.get() + 1, 1L);
                        written.incrementAndGet();
                    },
                    () -> map.merge(-1L, 1L, Long::sum),
                    () -> map.get(written.get()),
                    () -> map.forEach((key, value) -> {}));
            List<Future<?>> racers = new ArrayList<>();
            steps.forEach(step -> racers.add(threads.submit(() -> {
                try {
                    while (true) {
                        step.run();
                    }
                } catch (IllegalStateException closed) {
                    assertThat(closed).hasMessageContaining("closed");
                }
            })));
            await().pollInSameThread().pollInterval(Duration.ofMillis(1)).until(() -> written.get() > 2000);
            map.close();
            for (Future<?> racer : racers) {
                racer.get();
            }
            assertThat(MirrorMap.verify(folder.resolve("threads.mirror")).problems())
                    .isEmpty();
            try (MirrorMap<Long, Long> reopened = open(Long.class)) {
                assertThat(reopened.get(written.get())).isEqualTo(1);
                assertThat(reopened.statistics().recoveries()).isZero();
                reopened.clear();
            }
        }
    }

    @Test
    void interruptsDisturbNeitherOpeningNorGrowthNorClosing() throws Exception {
        Thread self = Thread.currentThread();
        AtomicBoolean done = new AtomicBoolean();
        Thread interrupter = new Thread(() -> {
            while (!done.get()) {
                self.interrupt();
                LockSupport.parkNanos(50_000);
            }
        });
        self.interrupt();
        interrupter.start();
        try (MirrorMap<Long, byte[]> map = open(byte[].class)) {
            for (long key = 0; key < 20_000; key++) {
                map.set(key, new byte[1000]);
            }
            map.force();
            map.backup(folder.resolve("backup.mirror"));
            assertThat(self.isInterrupted()).isTrue();
        } finally {
            done.set(true);
            while (interrupter.isAlive()) {
                Thread.yield();
            }
            Thread.interrupted();
        }
        assertThat(MirrorMap.verify(folder.resolve("threads.mirror")).entries()).isEqualTo(20_000);
        assertThat(MirrorMap.verify(folder.resolve("backup.mirror")).entries()).isEqualTo(20_000);
    }

    @Test
    void virtualThreadsLoseNoUpdate() throws Exception {
        assumeTrue(Runtime.version().feature() >= 21, "virtual threads need JDK 21");
        ExecutorService virtual = (ExecutorService)
                Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
        try (MirrorMap<Long, Long> map = open(Long.class)) {
            List<Future<?>> tasks = new ArrayList<>();
            for (long i = 1; i <= 50_000; i++) {
                long key = i;
                tasks.add(virtual.submit(() -> map.set(key, map.merge(0L, 1L, Long::sum))));
            }
            for (Future<?> task : tasks) {
                task.get();
            }
            assertThat(map.get(0L)).isEqualTo(50_000);
            assertThat(map.values().stream().distinct()).hasSize(50_000);
        } finally {
            virtual.shutdown();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 400, 9000, 1 << 20})
    void aValueThatIsRewrittenFlatOutIsStillReadAndNeverTorn(int length) throws Exception {
        AtomicBoolean done = new AtomicBoolean();
        try (MirrorMap<Long, byte[]> map = open(byte[].class)) {
            map.set(1L, new byte[length]);
            Future<?> writer = threads.submit(() -> {
                byte[] value = new byte[length];
                for (byte fill = 0; !done.get(); fill++) {
                    Arrays.fill(value, fill);
                    map.set(1L, value);
                }
            });
            try {
                byte[] reused = new byte[length];
                for (int i = 0; i < Math.min(300_000, (200 << 20) / length); i++) {
                    byte[] value = map.getUsing(1L, reused);
                    assertThat(Arrays.mismatch(value, 0, length - 1, value, 1, length))
                            .isEqualTo(-1);
                }
            } finally {
                done.set(true);
                writer.get();
            }
        }
    }

    @Test
    void aNumberIsNeverReadFromAnotherKeysEntry() throws Exception {
        long[] keys = LongStream.range(0, 10_000)
                .filter(key -> Segments.of(
                                ByteBuffer.allocate(8)
                                        .putLong(Long.reverseBytes(key))
                                        .array(),
                                0,
                                8)
                        == 0)
                .limit(3)
                .toArray();
        try (MirrorMap<Long, Long> map = open(Long.class)) {
            for (long unusual : new long[] {WordReader.UNSURE, WordReader.ABSENT, 0, Long.MIN_VALUE}) {
                map.set(-1L, unusual);
                assertThat(map.get(-1L)).isEqualTo(unusual);
            }
            assertThat(map.get(-2L)).isNull();
            LongStream.of(keys).forEach(key -> map.set(key, key));
            Future<?> writer = threads.submit(() -> {
                for (long i = 0; i < 1_000_000; i++) {
                    map.set(keys[(int) (i % 3)], i << 16 | keys[(int) (i % 3)]);
                }
            });
            for (long last = 0; !writer.isDone(); ) {
                long value = map.get(keys[0]);
                if (value < last || (value & 0xFFFF) != keys[0]) {
                    throw new AssertionError("read " + value + " after " + last);
                }
                last = value;
            }
            writer.get();
        }
    }

    @Test
    void aShortTextIsNeverReadFromAnotherKeysEntry() throws Exception {
        List<String> keys = LongStream.range(1000, 10_000)
                .mapToObj(String::valueOf)
                .filter(key -> Segments.of(key.getBytes(), 0, key.length()) == 0)
                .limit(3)
                .toList();
        try (MirrorMap<String, String> map =
                MirrorMap.builder(String.class, String.class).open(folder.resolve("text.mirror"))) {
            List<String> values = keys.stream().map(key -> key.repeat(100)).toList();
            map.set(keys.get(0), values.get(0));
            Future<?> writer = threads.submit(() -> {
                for (int i = 0; i < 1_000_000; i++) {
                    map.set(keys.get(i % 3), values.get(i % 3));
                }
            });
            while (!writer.isDone()) {
                String value = map.get(keys.get(0));
                if (!values.get(0).equals(value)) {
                    throw new AssertionError("read " + value);
                }
            }
            writer.get();
        }
    }

    @Test
    void iterationSeesEachLastingKeyOnceWhileItsOwnWritesAndAnothersGrowTheMap() throws Exception {
        try (MirrorMap<Long, Long> map = open(Long.class)) {
            for (long key = 0; key < 30_000; key++) {
                map.set(key, key);
            }
            Future<?> other = threads.submit(() -> {
                for (long key = 1_000_000; key < 1_200_000; key++) {
                    map.set(key, key);
                    map.delete(key - 50_000);
                }
            });
            Map<Long, Integer> seen = new HashMap<>();
            for (Map.Entry<Long, Long> entry : map.entrySet()) {
                seen.merge(entry.getKey(), 1, Integer::sum);
                if (entry.getKey() >= 0 && entry.getKey() < 30_000) {
                    entry.setValue(-1L);
                    for (long more = 1; more <= 5; more++) {
                        map.set(-(entry.getKey() * 5 + more), 0L);
                    }
                }
            }
            other.get();
            assertThat(seen.values()).containsOnly(1);
            assertThat(seen.keySet().stream().filter(key -> key >= 0 && key < 30_000))
                    .hasSize(30_000);
        }
    }
}

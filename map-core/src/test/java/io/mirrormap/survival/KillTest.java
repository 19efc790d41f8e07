package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.MirrorMap;
import io.mirrormap.file.Layout;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Real {@code kill -9} of a JVM with two writing threads, at a random instant. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs SIGKILL")
class KillTest {
    private static final int KILLED = 128 + 9;
    private static final int ROUNDS_FOR_A_FILE = 20;
    /** A key in each segment, which no workload writes. */
    private static final long[] PROBES = IntStream.range(0, Segments.COUNT)
            .mapToLong(segment -> Payloads.keysOf(segment, 1L << 40, 1)[0])
            .toArray();

    @TempDir
    Path root;

    private final SplittableRandom random = new SplittableRandom(Long.getLong("kill.seed", 1));
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Long> holdUpsMicros = new ArrayList<>();
    private long writesChecked;

    @AfterEach
    void endThreads() {
        threads.shutdownNow();
    }

    @Test
    void twentyKillsBesideLiveReadersAndWritersLoseNothing() throws Exception {
        killBesideOthers(20);
    }

    @Test
    void killsWhileAFileIsMadeOrRecoveredLoseNothing() throws Exception {
        killAlone(4);
    }

    @Test
    @Tag("soak")
    void aThousandKillsBesideLiveReadersAndWritersLoseNothing() throws Exception {
        killBesideOthers(Integer.getInteger("kill.rounds", 1000));
    }

    @Test
    @Tag("soak")
    void aHundredKillsWhileAFileIsMadeOrRecoveredLoseNothing() throws Exception {
        killAlone(100);
    }

    private void killBesideOthers(int rounds) throws Exception {
        for (int done = 0; done < rounds; done += ROUNDS_FOR_A_FILE) {
            Path folder = Files.createDirectory(root.resolve("from-" + done));
            List<Workload> workloads = workloadsIn(folder);
            try (MirrorMap<Long, byte[]> map = Workload.open(folder);
                    Store store = Store.open(Workload.mapIn(folder), new StoreOptions())) {
                for (int round = done; round < Math.min(rounds, done + ROUNDS_FOR_A_FILE); round++) {
                    playRound(folder, map, store, workloads);
                    assertHoldsAllThatReturned(map, workloads, PROBES.length);
                    Rig.assertSound(store);
                }
            }
            writesChecked += workloads.stream().mapToLong(Workload::returned).sum();
            Files.delete(Workload.mapIn(folder));
        }
        holdUpsMicros.sort(null);
        assertThat(holdUpsMicros).as("kills that left a lock held").isNotEmpty();
        System.out.printf(
                "%d kills, %d writes, none lost; %d kills left a lock held, and from the signal until another writer had"
                        + " written to every segment took (microseconds) %s%n",
                rounds, writesChecked, holdUpsMicros.size(), holdUpsMicros);
    }

    private void playRound(Path folder, MirrorMap<Long, byte[]> map, Store store, List<Workload> workloads)
            throws Exception {
        AtomicBoolean playing = new AtomicBoolean(true);
        List<Future<?>> others = new ArrayList<>();
        try (Jvm victim = Jvm.light(List.of(), Workload.class, folder, false)) {
            long before = workloads.get(0).returned();
            assertThat(victim.answer()).isEqualTo("ready");
            assertThat(victim.ask("")).isEqualTo("writing");
            others.add(repeat(playing, () -> workloads.get(Workload.WRITERS - 1).writeNext(map)));
            others.add(repeat(playing, () -> workloads.forEach(workload -> workload.readNewest(map))));
            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(2))
                    .until(() -> workloads.get(0).returned() > before + 300);
            LockSupport.parkNanos(random.nextLong(20_000_000));

            long recoveries = store.file().control().getAcquire(Layout.RECOVERIES);
            long start = System.nanoTime();
            victim.kill();
            assertThat(victim.exitCode()).as(victim::output).isEqualTo(KILLED);
            for (long probe : PROBES) {
                map.set(probe, Payloads.of(probe, 1, 0));
            }
            if (store.file().control().getAcquire(Layout.RECOVERIES) > recoveries) {
                holdUpsMicros.add((System.nanoTime() - start) / 1000);
            }
        } finally {
            playing.set(false);
            for (Future<?> other : others) {
                other.get();
            }
        }
    }

    /** Each file sees four victims, of which each but the first recovers what the last one left. */
    private void killAlone(int rounds) throws Exception {
        for (int done = 0; done < rounds; done += 4) {
            Path folder = Files.createDirectory(root.resolve("from-" + done));
            for (int round = 0; round < 4; round++) {
                try (Jvm victim = Jvm.light(List.of(), Workload.class, folder, true)) {
                    assertThat(victim.answer()).isEqualTo("ready");
                    victim.tell("");
                    if (round == 1) {
                        assertThat(victim.answer()).isEqualTo("writing");
                    }
                    LockSupport.parkNanos(random.nextLong(round == 0 ? 15_000_000 : 80_000_000));
                    victim.kill();
                    assertThat(victim.exitCode()).as(victim::output).isEqualTo(KILLED);
                }
            }
            try (MirrorMap<Long, byte[]> map = Workload.open(folder);
                    Store store = Store.open(Workload.mapIn(folder), new StoreOptions())) {
                assertHoldsAllThatReturned(map, workloadsIn(folder), 0);
                Rig.assertSound(store);
            }
        }
    }

    private static void assertHoldsAllThatReturned(MirrorMap<Long, byte[]> map, List<Workload> workloads, int others) {
        long present =
                workloads.stream().mapToLong(workload -> workload.check(map)).sum();
        assertThat(map.longSize()).isEqualTo(present + others);
        assertThat(map.statistics().damagedEntries()).isZero();
    }

    private Future<?> repeat(AtomicBoolean playing, Runnable step) {
        return threads.submit(() -> {
            for (int steps = 1; playing.get(); steps++) {
                step.run();
                if (steps % 32 == 0) {
                    // Leaves the victim a core, on a machine with two.
                    LockSupport.parkNanos(50_000);
                }
            }
        });
    }

    private static List<Workload> workloadsIn(Path folder) throws IOException {
        List<Workload> workloads = new ArrayList<>();
        for (int writer = 0; writer < Workload.WRITERS; writer++) {
            workloads.add(new Workload(folder, writer));
        }
        return workloads;
    }
}

package io.mirrormap.benchmarks.cluster;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** Runs a step in a loop on some threads. The caller is one of them, so a single worker starts no thread. */
final class Workers {
    /** Kept between rounds, since a new thread first has to set up its buffers. */
    private static final ExecutorService POOL = Executors.newCachedThreadPool(task -> new Thread(task, "worker"));

    private Workers() {}

    /** Hands out the numbers from zero until the time or the numbers run out, and returns how many were done. */
    static long run(int threads, Duration time, long mostSteps, LongConsumer step) throws Exception {
        AtomicLong next = new AtomicLong();
        long endNs = System.nanoTime() + time.toNanos();
        Runnable loop = () -> {
            long number;
            while (System.nanoTime() < endNs && (number = next.getAndIncrement()) < mostSteps) {
                step.accept(number);
            }
        };
        List<Future<Boolean>> others = Stream.generate(() -> POOL.submit(loop, true))
                .limit(threads - 1L)
                .toList();
        loop.run();
        for (Future<Boolean> task : others) {
            task.get();
        }
        return Math.min(next.get(), mostSteps);
    }
}

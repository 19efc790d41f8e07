package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Effort;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Threads;
import io.mirrormap.benchmarks.harness.Trial;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** Two nodes that replicate asynchronously: entries per second, and then the delay of one put on the warm code. */
public final class Mirroring implements Trial {
    private static final int LATENCY_KEYS = 1000;
    private static final int MOST_BATCH_WRITERS = 4;

    /** Long enough for the threads of every product to fall asleep. */
    private static final long REST_NS = 1_000_000;

    private long puts;

    @Override
    public void run(Bench bench) throws Exception {
        Setup setup = bench.choice("setup", Setup.class);
        Duration window = bench.effort().clusterWindow();
        try (Cluster cluster = setup.start(bench.newDirectory())) {
            Feeder feeder = new Feeder(cluster, window);
            bench.repeat(() -> {
                long allocatedBefore = Threads.allocatedByOthers();
                long writtenBefore = feeder.written();
                bench.sample("entries", feeder.singly(setup.writers(), Feeder.MOST_KEYS_PER_ROUND));
                bench.sample(
                        "allocated",
                        (double) (Threads.allocatedByOthers() - allocatedBefore) / (feeder.written() - writtenBefore));
            });

            List<String> keys = IntStream.iterate(0, i -> i + 1)
                    .mapToObj(i -> Shape.textKey(-1L - i))
                    .filter(cluster::isOwnedByWriter)
                    .limit(LATENCY_KEYS)
                    .toList();
            bench.repeat(() -> {
                bench.samplePercentiles("visible", delays(cluster, keys, window.dividedBy(2), 0));
                bench.samplePercentiles("rested", delays(cluster, keys, window.dividedBy(6), REST_NS));
            });

            if (bench.effort() != Effort.QUICK && (setup == Setup.HAZELCAST || setup == Setup.INFINISPAN)) {
                feeder.recount();
                bench.repeat(
                        () -> bench.sample("batched", feeder.inBatches(Math.min(setup.writers(), MOST_BATCH_WRITERS))));
            }
        }
    }

    private Histogram delays(Cluster cluster, List<String> keys, Duration window, long restNs) throws Exception {
        Histogram timingsNs = Bench.newHistogram();
        Workers.run(1, window, Long.MAX_VALUE, unused -> {
            LockSupport.parkNanos(restNs);
            timingsNs.recordValue(visibleAfterNs(cluster, keys));
        });
        return timingsNs;
    }

    /** The watcher yields, since the nodes' threads need its core. */
    private long visibleAfterNs(Cluster cluster, List<String> keys) {
        String key = keys.get((int) (puts % keys.size()));
        byte[] value = Shape.bytesValue(++puts);
        long startNs = System.nanoTime();
        cluster.put(key, value);
        while (!Arrays.equals(value, cluster.get(key))) {
            Thread.yield();
        }
        return System.nanoTime() - startNs;
    }
}

package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Threads;
import io.mirrormap.benchmarks.harness.Trial;
import java.time.Duration;

/** The share of a core that a connected node uses while nothing is written. */
public final class Idling implements Trial {
    private static final int KEYS = 100_000;
    private static final int NODES = 2;

    @Override
    public void run(Bench bench) throws Exception {
        try (Cluster cluster = Setup.MIRRORED.start(bench.newDirectory())) {
            new Feeder(cluster, Waiting.LIMIT).singly(1, bench.effort().entries(KEYS));
            // One long sample, since a median of short ones would hide work that comes now and then.
            Duration window = bench.effort().clusterWindow();
            Thread.sleep(window.toMillis());
            long cpuBeforeNs = Threads.cpuNsOfOthers();
            long startNs = System.nanoTime();
            Thread.sleep(2L * bench.effort().samples() * window.toMillis());
            bench.sample(
                    "cpu", 100.0 * (Threads.cpuNsOfOthers() - cpuBeforeNs) / NODES / (System.nanoTime() - startNs));
        }
    }
}

package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Trial;

/** What {@link Mirroring} counts, for a Redis primary and its replica. */
public final class RedisStream implements Trial {
    private long written;

    @Override
    public void run(Bench bench) throws Exception {
        int keys = bench.effort().manyEntries(Feeder.MOST_KEYS_PER_ROUND);
        try (RedisServer primary = new RedisServer(bench.newDirectory());
                RedisServer replica = new RedisServer(bench.newDirectory())) {
            replica.follow(primary);
            // The warm-up round also takes the replica through its first sync.
            bench.repeat(2, bench.effort().samples(), () -> {
                long startNs = System.nanoTime();
                primary.set(written, keys);
                written += keys;
                Waiting.until("the replica to catch up", () -> replica.holds(written));
                bench.sample("entries", keys * 1e6 / (System.nanoTime() - startNs));
            });
        }
    }
}

package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Trial;

/** What {@link FirstCopy} times, for Redis: a full sync of an empty replica. */
public final class RedisFirstCopy implements Trial {
    @Override
    public void run(Bench bench) throws Exception {
        int keys = bench.number("keys");
        try (RedisServer primary = new RedisServer(bench.newDirectory())) {
            primary.set(0, keys);
            bench.repeat(0, FirstCopy.ROUNDS, () -> {
                try (RedisServer replica = new RedisServer(bench.newDirectory())) {
                    long startNs = System.nanoTime();
                    replica.follow(primary);
                    Waiting.until("the full sync", () -> replica.holds(keys));
                    bench.sample("seconds", (System.nanoTime() - startNs) / 1e9);
                }
            });
        }
    }
}

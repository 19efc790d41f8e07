package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Trial;

/** One writer and many peers: entries applied per second, summed over the peers. */
public final class FanOut implements Trial {
    private static final int LEAST_KEYS_PER_ROUND = 10_000;

    @Override
    public void run(Bench bench) throws Exception {
        int peers = bench.number("peers");
        int keysPerRound =
                bench.effort().manyEntries(Math.max(LEAST_KEYS_PER_ROUND, Feeder.MOST_KEYS_PER_ROUND / peers));
        try (Cluster cluster = MirrorMapCluster.star(Configs.mirrored(1 + peers, Configs.map(bench.newDirectory())))) {
            Feeder feeder = new Feeder(cluster, bench.effort().clusterWindow());
            bench.repeat(
                    bench.effort().warmUps(),
                    bench.effort().samples(),
                    () -> bench.sample("entries", peers * feeder.singly(1, keysPerRound)));
        }
    }
}

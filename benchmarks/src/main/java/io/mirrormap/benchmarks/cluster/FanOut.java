package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Directories;
import io.mirrormap.benchmarks.harness.Trial;
import java.nio.file.Path;
import java.util.List;

/**
 * One writer and many peers: entries applied per second, summed over the peers.
 *
 * <p>Every round measures each number of peers, so they share the compiled code and the machine's drift. Each cluster
 * is started for its turn, because so many idle nodes would slow the others.
 */
public final class FanOut implements Trial {
    public static final List<Integer> PEERS = List.of(1, 8, 32, 128);

    private static final int APPLIED_PER_TURN = 1_000_000;
    private static final int UNTIMED_KEYS = 4000;
    private static final int WARM_UPS = 2;

    @Override
    public void run(Bench bench) throws Exception {
        bench.repeat(
                Math.min(WARM_UPS, bench.effort().warmUps()), bench.effort().samples(), () -> {
                    for (int peers : PEERS) {
                        bench.sample("entries." + peers, measure(bench, peers));
                    }
                });
    }

    private static double measure(Bench bench, int peers) throws Exception {
        Path directory = bench.newDirectory();
        try (Cluster cluster = MirrorMapCluster.star(Configs.mirrored(1 + peers, Configs.map(directory)))) {
            Feeder feeder = new Feeder(cluster, bench.effort().clusterWindow());
            feeder.singly(1, bench.effort().entries(UNTIMED_KEYS));
            int keys = Math.min(Feeder.MOST_KEYS_PER_ROUND, APPLIED_PER_TURN / peers);
            return peers * feeder.singly(1, bench.effort().entries(keys));
        } finally {
            Directories.delete(directory);
        }
    }
}

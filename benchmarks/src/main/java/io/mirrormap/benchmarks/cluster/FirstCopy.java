package io.mirrormap.benchmarks.cluster;

import io.mirrormap.MirrorMap;
import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Directories;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Trial;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.ClusterConfig;
import java.util.Objects;

/** The time from starting an empty host until it holds everything that its peer does. */
public final class FirstCopy implements Trial {
    static final int ROUNDS = 3;

    @Override
    public void run(Bench bench) throws Exception {
        int keys = bench.number("keys");
        ClusterConfig config =
                Configs.mirrored(2, Configs.map(bench.newDirectory()).entries(keys));
        try (ClusterNode full = ClusterNode.start(config, 1)) {
            MirrorMap<String, byte[]> source = MirrorMapCluster.map(full);
            byte[] value = Shape.bytesValue(0);
            for (int number = 0; number < keys; number++) {
                source.set(Shape.textKey(number), value);
            }
            bench.repeat(0, ROUNDS, () -> {
                long startNs = System.nanoTime();
                try (ClusterNode empty = ClusterNode.start(config, 2)) {
                    MirrorMap<String, byte[]> copy = MirrorMapCluster.map(empty);
                    Waiting.until("the first copy", () -> copy.longSize() == keys);
                    bench.sample("seconds", (System.nanoTime() - startNs) / 1e9);
                }
                Directories.delete(
                        Objects.requireNonNull(config.map(Configs.MAP).file(2).getParent()));
            });
        }
    }
}

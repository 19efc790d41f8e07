package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Directories;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Trial;
import java.nio.file.Path;

/** Fills a new map in each round, and notes the longest put. */
public final class Growth implements Trial {
    private static final int WARM_UP_SHARE = 25;
    private static final int ROUNDS = 3;

    @Override
    public void run(Bench bench) throws Exception {
        Product product = bench.choice("product", Product.class);
        int keys = bench.number("keys");
        // One map is too few: a new map takes branches that a full one never does, and its code is compiled again.
        bench.warmUp(() -> round(bench, product, keys / WARM_UP_SHARE));
        bench.repeat(0, ROUNDS, () -> round(bench, product, keys));
    }

    private static void round(Bench bench, Product product, int keys) throws Exception {
        Path directory = bench.newDirectory();
        bench.sample("longest", longestPutNs(product, keys, directory) / 1e6);
        Directories.delete(directory);
        // Only a collection unmaps the file, and so gives its memory back.
        System.gc();
    }

    private static long longestPutNs(Product product, int keys, Path directory) throws Exception {
        Object value = Shape.TEXT.value(0);
        long longestNs = 0;
        try (LocalMap map = product.open(Shape.TEXT, keys, directory)) {
            for (int step = 0; step < keys; step++) {
                Object key = Shape.TEXT.keyToLoad(step, keys);
                long startNs = System.nanoTime();
                map.put(key, value);
                longestNs = Math.max(longestNs, System.nanoTime() - startNs);
            }
        }
        return longestNs;
    }
}

package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Directories;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Trial;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** Fills a new map, scans it and empties it, timing each; and notes the disk that the full map takes. */
public final class LifeCycle implements Trial {
    private static final int SCANS = 3;
    private static final int WARM_UPS = 2;

    @Override
    public void run(Bench bench) throws Exception {
        Product product = bench.choice("product", Product.class);
        Shape shape = bench.choice("shape", Shape.class);
        int keys = bench.number("keys");
        Object[] toInsert = IntStream.range(0, keys)
                .mapToObj(step -> shape.keyToLoad(step, keys))
                .toArray();
        Object[] toRemove = IntStream.range(0, keys).mapToObj(shape::key).toArray();
        Object value = shape.value(0);

        int warmUps = Math.min(WARM_UPS, bench.effort().warmUps());
        bench.repeat(warmUps, bench.effort().samples(), () -> {
            Path directory = bench.newDirectory();
            try (LocalMap map = product.open(shape, keys, directory)) {
                time(bench, "insert", keys, () -> insert(map, toInsert, value));
                bench.sample("disk", Directories.diskBytes(directory) / 1e6);
                for (int scan = 0; scan < SCANS; scan++) {
                    time(bench, "iterate", keys, () -> bench.consume(map.scan()));
                }
                time(bench, "remove", keys, () -> remove(map, toRemove));
                if (map.scan() != 0) {
                    throw new IllegalStateException("entries are left after every key was removed");
                }
            }
            Directories.delete(directory);
        });
    }

    private static void insert(LocalMap map, Object[] keys, Object value) {
        for (Object key : keys) {
            map.put(key, value);
        }
    }

    private static void remove(LocalMap map, Object[] keys) {
        for (Object key : keys) {
            map.remove(key);
        }
    }

    private static void time(Bench bench, String metric, int operations, Runnable work) {
        long startNs = System.nanoTime();
        work.run();
        bench.sample(metric, operations * 1e3 / (System.nanoTime() - startNs));
    }
}

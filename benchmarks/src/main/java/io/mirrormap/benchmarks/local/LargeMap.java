package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Trial;

/**
 * Loads a large map, noting the longest put, and then times gets and puts on it. This is no JMH benchmark because
 * each of those would load the map again.
 */
public final class LargeMap implements Trial {
    private static final int WARM_UP_SHARE = 25;
    private static final int CALLS_PER_CLOCK_READ = 1000;

    @Override
    public void run(Bench bench) throws Exception {
        Product product = bench.choice("product", Product.class);
        Shape shape = bench.choice("shape", Shape.class);
        int keys = bench.number("keys");
        // Loading classes and compiling would otherwise be the longest put.
        try (LocalMap map = product.open(shape, keys / WARM_UP_SHARE, bench.newDirectory())) {
            longestPutNs(map, shape, keys / WARM_UP_SHARE);
        }
        try (LocalMap map = product.open(shape, keys, bench.newDirectory())) {
            bench.sample("longest", longestPutNs(map, shape, keys) / 1e6);
            if (product != Product.UNSIZED) {
                Caller caller = new Caller(map, shape, shape.accessOrder(keys), 0);
                bench.repeat(() -> bench.sample("get", millionsPerSecond(bench, caller, false)));
                bench.repeat(() -> bench.sample("put", millionsPerSecond(bench, caller, true)));
            }
        }
    }

    private static long longestPutNs(LocalMap map, Shape shape, int keys) {
        Object value = shape.value(0);
        long longestNs = 0;
        for (int step = 0; step < keys; step++) {
            Object key = shape.keyToLoad(step, keys);
            long startNs = System.nanoTime();
            map.put(key, value);
            longestNs = Math.max(longestNs, System.nanoTime() - startNs);
        }
        return longestNs;
    }

    private static double millionsPerSecond(Bench bench, Caller caller, boolean writes) {
        long startNs = System.nanoTime();
        long calls = 0;
        while (System.nanoTime() - startNs < bench.effort().window().toNanos()) {
            bench.consume(batch(caller, writes));
            calls += CALLS_PER_CLOCK_READ;
        }
        return calls * 1e3 / (System.nanoTime() - startNs);
    }

    private static long batch(Caller caller, boolean writes) {
        long sum = 0;
        for (int i = 0; i < CALLS_PER_CLOCK_READ; i++) {
            sum += caller.call(writes);
        }
        return sum;
    }
}

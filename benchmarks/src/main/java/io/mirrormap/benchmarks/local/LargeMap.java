package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Trial;

/** Times gets and puts on a large map. This is no JMH benchmark because each of those would load the map again. */
public final class LargeMap implements Trial {
    private static final int CALLS_PER_CLOCK_READ = 1000;

    @Override
    public void run(Bench bench) throws Exception {
        Product product = bench.choice("product", Product.class);
        Shape shape = bench.choice("shape", Shape.class);
        int keys = bench.number("keys");
        try (LocalMap map = product.open(shape, keys, bench.newDirectory())) {
            map.load(shape, keys);
            Caller caller = new Caller(map, shape, shape.accessOrder(keys), 0);
            bench.repeat(() -> bench.sample("get", millionsPerSecond(bench, caller, false)));
            bench.repeat(() -> bench.sample("put", millionsPerSecond(bench, caller, true)));
        }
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

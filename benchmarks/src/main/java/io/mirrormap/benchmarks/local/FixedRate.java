package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Threads;
import io.mirrormap.benchmarks.harness.Trial;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/**
 * Gets and puts on a fixed schedule, with what each allocates. A call is timed from when it was due, so a stall
 * counts against every call that it held up.
 */
public final class FixedRate implements Trial {
    public static final int CALLS_PER_SECOND = 200_000;

    private static final long INTERVAL_NS = TimeUnit.SECONDS.toNanos(1) / CALLS_PER_SECOND;

    @Override
    public void run(Bench bench) throws Exception {
        int keys = bench.number("keys");
        try (LocalMap map = bench.choice("product", Product.class).open(Shape.TEXT, keys, bench.newDirectory())) {
            map.load(Shape.TEXT, keys);
            Caller caller = new Caller(map, Shape.TEXT, Shape.TEXT.accessOrder(keys), 0);
            // A tail is noisy, so it gets more rounds than a mean.
            bench.repeat(bench.effort().warmUps(), 3 * bench.effort().samples(), () -> {
                round(bench, caller, false);
                round(bench, caller, true);
            });
        }
    }

    private static void round(Bench bench, Caller caller, boolean writes) {
        Histogram timingsNs = Bench.newHistogram();
        long calls = bench.effort().window().toNanos() / 2 / INTERVAL_NS;
        long allocatedBefore = Threads.allocatedByThisOne();
        long dueNs = System.nanoTime();
        for (long call = 0; call < calls; call++) {
            dueNs += INTERVAL_NS;
            timingsNs.recordValue(callWhenDue(bench, caller, writes, dueNs));
        }
        long allocated = Threads.allocatedByThisOne() - allocatedBefore;
        String name = writes ? "put" : "get";
        bench.sample(name + ".allocated", (double) allocated / calls);
        bench.samplePercentiles(name, timingsNs);
    }

    private static long callWhenDue(Bench bench, Caller caller, boolean writes, long dueNs) {
        while (System.nanoTime() < dueNs) {
            Thread.onSpinWait();
        }
        bench.consume(caller.call(writes));
        return System.nanoTime() - dueNs;
    }
}

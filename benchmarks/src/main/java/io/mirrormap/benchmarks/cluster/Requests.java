package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Trial;
import java.time.Duration;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/** Calls that wait for another node, from one thread and from many: acknowledged puts, and a partitioned map's gets. */
public final class Requests implements Trial {
    public static final List<Integer> THREADS = List.of(32, 1);

    private static final int KEYS = 10_000;

    /** Code is compiled after a number of calls, so a warm-up that is only timed would leave the slower side colder. */
    private static final int WARM_UP_CALLS = 300_000;

    @Override
    public void run(Bench bench) throws Exception {
        Setup setup = bench.choice("setup", Setup.class);
        List<String> keys = IntStream.range(0, bench.effort().entries(KEYS))
                .mapToObj(Shape::textKey)
                .toList();
        Object[] values = Shape.TEXT.sampleValues();
        try (Cluster cluster = setup.start(bench.newDirectory())) {
            // Threads take the keys in turn, so no two write one key at once, and coalescing earns nothing.
            LongConsumer put = number -> cluster.put(
                    keys.get((int) (number % keys.size())), (byte[]) values[(int) (number % values.length)]);
            Workers.run(THREADS.get(0), Waiting.LIMIT, keys.size(), put);
            if (setup == Setup.PARTITIONED || setup == Setup.HAZELCAST_IMAP) {
                LongConsumer get = number -> Shape.consume(cluster.get(keys.get((int) (number % keys.size()))));
                LongConsumer either = number -> (number / keys.size() % 2 == 0 ? get : put).accept(number);
                Workers.run(THREADS.get(0), Waiting.LIMIT, bench.effort().manyEntries(WARM_UP_CALLS), either);
                measure(bench, "get", get);
            }
            measure(bench, "put", put);
        }
    }

    private static void measure(Bench bench, String name, LongConsumer call) throws Exception {
        Duration window = bench.effort().clusterWindow().dividedBy(2);
        for (int threads : THREADS) {
            bench.repeat(() -> {
                long startNs = System.nanoTime();
                long calls = Workers.run(threads, window, Long.MAX_VALUE, call);
                bench.sample(name + "." + threads, calls * 1e6 / (System.nanoTime() - startNs));
            });
        }
    }
}

package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Jvms;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Trial;
import java.io.IOException;
import java.nio.file.Path;
import org.HdrHistogram.Histogram;

/** A put until another process sees it: half of a round trip through two keys, with both sides spinning on get. */
public final class TwoProcesses implements Trial {
    private static final int ENTRIES = 10_000;
    private static final Long PING = 1L;
    private static final Long PONG = 2L;
    private static final long STOP = -1;

    private long sent;

    /** The other process, given the product and the directory. */
    public static void main(String[] arguments) throws IOException {
        try (LocalMap map = Product.valueOf(arguments[0]).open(Shape.LONG, ENTRIES, Path.of(arguments[1]))) {
            for (long seen = 0; seen != STOP; ) {
                seen = awaitChange(map, PING, seen);
                map.put(PONG, seen);
            }
        }
    }

    @Override
    public void run(Bench bench) throws Exception {
        Product product = bench.choice("product", Product.class);
        Path directory = bench.newDirectory();
        try (LocalMap map = product.open(Shape.LONG, ENTRIES, directory)) {
            map.put(PING, 0L);
            map.put(PONG, 0L);
            Process echo = Jvms.startSibling(TwoProcesses.class, product.name(), directory.toString());
            roundTripNs(map);
            bench.repeat(() -> {
                Histogram timingsNs = Bench.newHistogram();
                long endNs = System.nanoTime() + bench.effort().window().toNanos();
                while (System.nanoTime() < endNs) {
                    timingsNs.recordValue(roundTripNs(map) / 2);
                }
                bench.samplePercentiles("seen", timingsNs);
            });
            map.put(PING, STOP);
            echo.waitFor();
        }
    }

    private long roundTripNs(LocalMap map) {
        long startNs = System.nanoTime();
        map.put(PING, sent + 1);
        sent = awaitChange(map, PONG, sent);
        return System.nanoTime() - startNs;
    }

    private static long awaitChange(LocalMap map, Long key, long old) {
        long value;
        while ((value = Shape.consume(map.get(key, null))) == old) {
            Thread.onSpinWait();
        }
        return value;
    }
}

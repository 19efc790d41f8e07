package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Jvms;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Trial;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.HdrHistogram.Histogram;

/** A put until another process sees it: half of a round trip through two keys, with both sides spinning on get. */
public final class TwoProcesses implements Trial {
    private static final int ENTRIES = 10_000;
    private static final Long PING = 1L;
    private static final Long PONG = 2L;
    private static final long REST = 0;

    /** The other process, given the product and the directory. */
    public static void main(String[] arguments) throws IOException {
        try (LocalMap map = Product.valueOf(arguments[0]).open(Shape.LONG, ENTRIES, Path.of(arguments[1]))) {
            // Sleeps on its input between rounds, since they may be another product's.
            for (long seen = REST; System.in.read() >= 0; ) {
                do {
                    seen = awaitChange(map, PING, seen);
                    map.put(PONG, seen);
                } while (seen != REST);
            }
        }
    }

    @Override
    public void run(Bench bench) throws Exception {
        Product product = bench.choice("product", Product.class);
        Path directory = bench.newDirectory();
        try (LocalMap map = product.open(Shape.LONG, ENTRIES, directory)) {
            map.put(PING, REST);
            map.put(PONG, REST);
            Process echo = Jvms.startSibling(TwoProcesses.class, product.name(), directory.toString());
            try (OutputStream wake = echo.getOutputStream()) {
                bench.repeat(() -> {
                    wake.write(1);
                    wake.flush();
                    long last = 1;
                    roundTripNs(map, REST, last);
                    Histogram timingsNs = Bench.newHistogram();
                    long endNs = System.nanoTime() + bench.effort().window().toNanos();
                    while (System.nanoTime() < endNs) {
                        timingsNs.recordValue(roundTripNs(map, last, ++last) / 2);
                    }
                    roundTripNs(map, last, REST);
                    bench.samplePercentiles("seen", timingsNs);
                });
            }
            echo.waitFor();
        }
    }

    private static long roundTripNs(LocalMap map, long last, long next) {
        long startNs = System.nanoTime();
        map.put(PING, next);
        awaitChange(map, PONG, last);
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

package io.mirrormap.replication.protocol;

import java.time.Duration;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;

/** Three hosts on the simulated clock, with background digests out of the way so that they cannot hide a fault. */
abstract class Scenario {
    final SimCluster cluster = new SimCluster(1, 3);
    final SimClock clock = cluster.clock;
    final SimNetwork network = cluster.network;
    final SimHost one = cluster.host(1);
    final SimHost two = cluster.host(2);
    final SimHost three = cluster.host(3);

    Scenario() {
        tune(settings -> settings);
    }

    final void tune(UnaryOperator<EngineSettings> tuning) {
        cluster.tuning = settings -> tuning.apply(settings.digestInterval(Duration.ofDays(1)));
    }

    static void fill(SimHost host, int entries) {
        String value = "x".repeat(100);
        for (int i = 0; i < entries; i++) {
            host.put("key" + i, value);
        }
    }

    /** Another key of the same segment. */
    static String neighbourOf(String key) {
        return IntStream.range(0, 100_000)
                .mapToObj(i -> key + "-" + i)
                .filter(other -> SimHost.segmentOf(other) == SimHost.segmentOf(key))
                .findFirst()
                .orElseThrow();
    }

    @AfterEach
    final void closeCluster() {
        cluster.close();
    }
}

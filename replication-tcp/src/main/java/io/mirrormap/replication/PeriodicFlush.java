package io.mirrormap.replication;

import io.mirrormap.file.Daemons;
import io.mirrormap.replication.transport.QuietLog;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Keeps a map's {@code flushInterval}, whether or not the application has asked for the map. */
final class PeriodicFlush {
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Daemons.named("mirrormap-flush"));
    private final QuietLog failures = new QuietLog(System.getLogger(PeriodicFlush.class.getName()));
    private volatile String problem = "";

    /** A zero interval starts no thread. */
    PeriodicFlush(String mapName, Duration interval, Runnable flush) {
        long intervalNs = interval.toNanos();
        if (intervalNs > 0) {
            timer.scheduleWithFixedDelay(() -> run(mapName, flush), intervalNs, intervalNs, TimeUnit.NANOSECONDS);
        }
    }

    private void run(String mapName, Runnable flush) {
        try {
            flush.run();
            problem = "";
        } catch (RuntimeException e) {
            if (!timer.isShutdown()) {
                problem = "map \"" + mapName + "\" cannot be flushed: " + e.getMessage();
                failures.warn(problem);
            }
        }
    }

    String problem() {
        return problem;
    }

    void close() {
        timer.shutdown();
    }
}

package io.mirrormap.store;

import io.mirrormap.file.Daemons;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import java.lang.System.Logger.Level;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** The upkeep that no user has to ask for: after dead processes, expired entries and tombstones. */
public final class Housekeeper {
    private static final System.Logger LOG = System.getLogger(Housekeeper.class.getName());
    private static final long PAUSE_MS = 100;
    private static final long TURN_NS = 10_000_000;

    private final MapFile file;
    private final Sweeper sweeper;
    private final LongSupplier clock;
    private final long[] entriesAtLastTurn = new long[Segments.COUNT];
    private int nextSegment;
    private boolean failing;

    private static final class Shared {
        static final ScheduledThreadPoolExecutor THREAD = newScheduler("mirrormap-housekeeper");
    }

    Housekeeper(MapFile file, Sweeper sweeper, LongSupplier clock) {
        this.file = file;
        this.sweeper = sweeper;
        this.clock = clock;
    }

    /** Returns a scheduler whose one thread ends while it has nothing to do. */
    public static ScheduledThreadPoolExecutor newScheduler(String name) {
        ScheduledThreadPoolExecutor scheduler = new ScheduledThreadPoolExecutor(1, Daemons.named(name));
        scheduler.setRemoveOnCancelPolicy(true);
        scheduler.setKeepAliveTime(5, TimeUnit.SECONDS);
        scheduler.allowCoreThreadTimeOut(true);
        return scheduler;
    }

    Future<?> schedule() {
        return Shared.THREAD.scheduleWithFixedDelay(this::takeTurn, PAUSE_MS, PAUSE_MS, TimeUnit.MILLISECONDS);
    }

    /** Sweeps until every segment has had its turn or, unless thorough, the time is up; the next call goes on. */
    synchronized void run(boolean thorough) {
        file.releaseDeadLocks();
        file.pages().freeDiscarded();
        long start = System.nanoTime();
        long now = clock.getAsLong();
        for (int i = 0; i < Segments.COUNT && (thorough || i % 8 != 0 || System.nanoTime() - start < TURN_NS); i++) {
            nextSegment = (nextSegment + 1) % Segments.COUNT;
            sweeper.sweep(nextSegment, now, thorough || !isBeingEmptied(nextSegment));
        }
    }

    /** Merging the free blocks of such a segment would hold up the removes, and have to be done again after them. */
    private boolean isBeingEmptied(int segment) {
        long before = entriesAtLastTurn[segment];
        entriesAtLastTurn[segment] = file.control().getAcquire(Layout.segment(segment) + Layout.SEGMENT_ENTRIES);
        return entriesAtLastTurn[segment] < before;
    }

    private void takeTurn() {
        try {
            run(false);
            failing = false;
        } catch (IllegalStateException closed) {
            LOG.log(Level.DEBUG, "housekeeping met a closed map", closed);
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.log(
                    failing ? Level.DEBUG : Level.WARNING,
                    file.path() + ": housekeeping failed, and will try again",
                    e);
            failing = true;
        }
    }
}

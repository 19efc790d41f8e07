package io.mirrormap.replication.protocol;

import io.mirrormap.file.Consumers;
import io.mirrormap.store.Store;
import java.util.concurrent.TimeUnit;

/** Decides when the replicator looks at a map again: at a writer's call, after polling, or after letting a flood gather. */
final class Alarm {
    /** A sibling's wake-up call can be lost. */
    private static final long MAX_SLEEP_NS = TimeUnit.MILLISECONDS.toNanos(100);

    private static final long SPINS_BEFORE_POLLING = 16;
    private static final long POLL_STEP_NS = TimeUnit.MICROSECONDS.toNanos(20);
    private static final long MAX_POLL_NS = TimeUnit.MILLISECONDS.toNanos(10);

    /** This many local changes at one look are a flood, in which system calls cost more than a short wait. */
    private static final long FLOOD_CHANGES = 256;

    private static final long GATHER_NS = TimeUnit.MICROSECONDS.toNanos(500);

    private final Context context;
    private final Consumers consumers;
    private boolean armed;
    private long failedArms;
    private long gatherUntilNs;

    Alarm(Context context, Store store) {
        this.context = context;
        consumers = store.file().consumers();
        gatherUntilNs = context.nowNs();
    }

    boolean isGathering() {
        return !context.isDue(gatherUntilNs);
    }

    void onLocalChanges(long changes) {
        if (changes > 0) {
            failedArms = 0;
        }
        if (changes >= FLOOD_CHANGES) {
            gatherUntilNs = context.nowNs() + GATHER_NS;
            context.wakeAt(gatherUntilNs);
        }
    }

    /**
     * Asks writers for a wake-up, and returns for how long the thread may sleep.
     *
     * @param changesSeen the sum of the sequences that have been dealt with
     */
    long arm(long changesSeen) {
        if (isGathering()) {
            return MAX_SLEEP_NS;
        }
        armed = true;
        if (consumers.arm(Consumers.REPLICATOR, changesSeen)) {
            failedArms = 0;
            return MAX_SLEEP_NS;
        }
        // A writer is at work, and may have missed the request. If it does not finish it is paused: poll, ever slower.
        failedArms++;
        return failedArms < SPINS_BEFORE_POLLING ? 0 : Math.min(MAX_POLL_NS, failedArms * POLL_STEP_NS);
    }

    /** The thread is awake, so neither writers nor its own writes need to wake it. */
    void disarm() {
        if (armed) {
            armed = false;
            consumers.disarm(Consumers.REPLICATOR);
        }
    }
}

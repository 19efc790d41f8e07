package io.mirrormap.replication.protocol;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What all the parts of one engine share: settings, the world outside, this duty cycle's time and the next wake-up. */
final class Context {
    /** The batches of all links together stay near this size, however many peers there are. */
    private static final int ALL_BATCHES_BYTES = 2 * 1024 * 1024;

    private static final int MIN_BATCH_BYTES = 8 * 1024;

    final EngineSettings settings;
    final Environment environment;
    final EngineListener listener;
    final EventLog log;
    final Throttle nodeThrottle;
    final Pacer digestPacer;
    final int batchBytes;
    /** Tells this run of the node from a restart, and from another node that claims its host id. */
    final long instance;

    /** Rises with each use of something that links compete for: a batch, or a slice of digest time. */
    long turns;

    long snapshotsTaken;

    /** The bytes of the snapshots that are open. */
    long snapshotBytes;

    @Nullable
    ExtensionPort extensionPort;

    private final Set<Safeguard> removed;
    private long nowNs;
    private long wakeNs;

    Context(EngineSettings settings, Environment environment, EngineListener listener, Set<Safeguard> removed) {
        this.settings = settings;
        this.environment = environment;
        this.listener = listener;
        this.removed = removed;
        nowNs = environment.nanoTime();
        wakeNs = nowNs;
        log = new EventLog(environment, settings.hostId);
        nodeThrottle = new Throttle(settings.nodeBytesPerSecond, nowNs);
        digestPacer = new Pacer(settings.digestCpuShare, nowNs);
        int share = ALL_BATCHES_BYTES / Math.max(1, settings.members.length);
        batchBytes = Math.max(MIN_BATCH_BYTES, Math.min(Wire.MAX_BATCH_BYTES, share));
        instance = environment.random();
    }

    boolean has(Safeguard safeguard) {
        return !removed.contains(safeguard);
    }

    long nowNs() {
        return nowNs;
    }

    void readClock() {
        nowNs = environment.nanoTime();
    }

    /** Forgets the wake-ups of the last cycle. Whoever still waits asks again during this one. */
    void beginCycle() {
        readClock();
        wakeNs = nowNs + settings.heartbeatIntervalNs;
    }

    void wakeAt(long timeNs) {
        if (timeNs - wakeNs < 0) {
            wakeNs = timeNs;
        }
    }

    /** Whether a time has come. If not, asks for a duty cycle then. */
    boolean isDue(long timeNs) {
        if (nowNs - timeNs >= 0) {
            return true;
        }
        wakeAt(timeNs);
        return false;
    }

    long sleepNs() {
        return Math.max(0, wakeNs - environment.nanoTime());
    }
}

package io.mirrormap.replication;

import io.mirrormap.file.Daemons;
import io.mirrormap.replication.transport.QuietLog;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes this process its host's {@link Leader}, at once or when the present one has gone. The vote is an OS lock for
 * each map file. Every process takes them in the order of the maps' names, so two cannot each hold a part for ever.
 */
final class Election {
    private static final Logger LOG = System.getLogger(Election.class.getName());
    private static final long CHECK_INTERVAL_NS = TimeUnit.MILLISECONDS.toNanos(50);

    private final int hostId;
    private final List<HostedMap> maps;
    private final Supplier<Leader> takeOffice;
    private final CompletableFuture<Void> settled = new CompletableFuture<>();
    private final Thread watcher;

    private volatile @Nullable Leader leader;
    private volatile String problem = "";
    private volatile boolean closing;

    /** Leads if it can, and throws if that fails. Otherwise it stands by. */
    Election(int hostId, List<HostedMap> maps, Supplier<Leader> takeOffice) {
        this.hostId = hostId;
        this.maps = maps;
        this.takeOffice = takeOffice;
        this.watcher = Daemons.named("mirrormap-standby-" + hostId).newThread(this::standBy);
        if (tryLead()) {
            settled.complete(null);
        } else {
            LOG.log(Level.INFO, "another process replicates host " + hostId + "; this one stands by");
            watcher.start();
        }
    }

    private boolean tryLead() {
        if (maps.stream().allMatch(HostedMap::tryLead)) {
            leader = takeOffice.get();
        }
        return leader != null;
    }

    private void standBy() {
        QuietLog failures = new QuietLog(LOG);
        try {
            while (!closing && !tryTakeOver(failures)) {
                LockSupport.parkNanos(CHECK_INTERVAL_NS);
            }
        } finally {
            settled.complete(null);
        }
    }

    private boolean tryTakeOver(QuietLog failures) {
        try {
            boolean won = tryLead();
            if (won) {
                LOG.log(Level.INFO, "this process has taken over as the replicator of host " + hostId);
            }
            problem = "";
            return won;
        } catch (RuntimeException e) {
            // A dying process may give up its locks a moment before its port. If not, another standby may do better.
            maps.forEach(HostedMap::resign);
            problem = "this standby cannot take over, and keeps trying: " + e.getMessage();
            failures.warn(problem);
            return false;
        }
    }

    @Nullable
    Leader leader() {
        return leader;
    }

    String problem() {
        return problem;
    }

    /** Stops standing by, or drains and stops leading. */
    void close(Duration drainTimeout) {
        closing = true;
        LockSupport.unpark(watcher);
        settled.join();
        Leader current = leader;
        if (current != null) {
            current.close(drainTimeout);
        }
    }
}

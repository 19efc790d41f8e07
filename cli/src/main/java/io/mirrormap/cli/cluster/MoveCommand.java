package io.mirrormap.cli.cluster;

import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Progress;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.PartitionClient;
import io.mirrormap.replication.config.ClusterConfig;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine.Option;

/** A command that changes a host's standing, and then follows the moves that result. */
abstract class MoveCommand extends ClientCommand {
    private static final long POLL_MS = 50;

    /** For how many failure time-outs an obstacle must last before the command gives up waiting. */
    private static final int OBSTACLE_TIMEOUTS = 10;

    private static final int FEWEST_VOTERS_TO_LOSE_ONE = 3;

    @Option(names = "--host", required = true, paramLabel = "ID", description = "The host's id.")
    int hostId;

    @Option(names = "--no-wait", description = "Return once the change is committed; slots move in the background.")
    boolean noWait;

    /** Waits, with a progress bar, until the host has that state and all slots have moved; then reports. */
    final int follow(PartitionClient client, ClusterConfig config, ClusterStatus.State goal, String done)
            throws InterruptedException {
        if (noWait) {
            terminal().out().println("committed; follow the moves with `mirrormap cluster status`");
            return OK;
        }
        long patienceNs = config.replication().failureTimeout().toNanos() * OBSTACLE_TIMEOUTS;
        long startNs = System.nanoTime();
        long clearAtNs = startNs;
        int most = 0;
        try (Progress progress = terminal().progress("moving slots", 0)) {
            for (ClusterStatus status; !isDone(status = client.status(), goal); Thread.sleep(POLL_MS)) {
                most = Math.max(most, status.unsettledSlots());
                progress.update(most - status.unsettledSlots(), most);
                Optional<String> obstacle = obstacle(status, goal);
                if (obstacle.isEmpty()) {
                    clearAtNs = System.nanoTime();
                } else if (status.migrationPaused() || System.nanoTime() - clearAtNs > patienceNs) {
                    throw new CommandException("the change is committed, but " + obstacle.get());
                }
            }
        }
        report(client.status(), done, Duration.ofNanos(System.nanoTime() - startNs));
        return OK;
    }

    private void report(ClusterStatus status, String done, Duration took) {
        ClusterStatus.Host host = host(status);
        boolean drained = host.state() == ClusterStatus.State.DRAINED;
        String share = drained
                ? ""
                : ": primary of " + Text.count(host.primaries(), "slot", "slots") + " and backup of " + host.backups();
        PrintWriter out = terminal().out();
        out.println("host " + hostId + " (" + Text.printable(host.name()) + ") " + done + share + "; that took "
                + Text.duration(took));
        long voters = status.hosts().stream().filter(ClusterStatus.Host::voter).count();
        if (drained && voters < FEWEST_VOTERS_TO_LOSE_ONE) {
            out.println("with " + Text.count(voters, "voter", "voters") + ", the failure of one stops the cluster;"
                    + " join a host that has a consensusUri");
        }
    }

    private boolean isDone(ClusterStatus status, ClusterStatus.State goal) {
        return status.unsettledSlots() == 0 && host(status).state() == goal;
    }

    private Optional<String> obstacle(ClusterStatus status, ClusterStatus.State goal) {
        if (status.migrationPaused()) {
            return Optional.of("migration is paused; run `mirrormap cluster resume`");
        } else if (!status.majority()) {
            return Optional.of("no majority of the voting hosts is in reach; slots move once there is one");
        } else if (goal == ClusterStatus.State.UP && host(status).state() == ClusterStatus.State.DOWN) {
            return Optional.of("host " + hostId + " is not running; it is given its slots once you start it");
        } else if (status.slots().stream().anyMatch(slot -> !slot.available())) {
            return Optional.of("some slots have no in-sync copy on a running host; see `mirrormap cluster status`");
        } else if (goal == ClusterStatus.State.DRAINED && status.unsettledSlots() == 0) {
            return Optional.of("too few other hosts are up to take its place; start them, or join another");
        }
        return Optional.empty();
    }

    private ClusterStatus.Host host(ClusterStatus status) {
        return status.hosts().stream()
                .filter(host -> host.hostId() == hostId)
                .findFirst()
                .orElseThrow();
    }
}

package io.mirrormap.replication;

import io.mirrormap.MirrorMapException;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.protocol.EngineListener;
import io.mirrormap.replication.protocol.RepairResult;
import io.mirrormap.replication.transport.Replicator;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Repairs on demand, by this process's replicator or by a running host's. */
final class Repairs {
    private Repairs() {}

    static RepairReport here(Replicator replicator, RepairMode mode, Duration timeout) {
        var asked = replicator.ask(() -> replicator.engine().repair(onTheWire(mode)));
        return report(mode, await(replicator, asked.thenCompose(Function.identity()), timeout));
    }

    static RepairReport at(ClusterConfig config, int hostId, RepairMode mode, Duration timeout) {
        HostConfig host = config.host(hostId);
        CompletableFuture<String> failure = new CompletableFuture<>();
        EngineListener listener = new EngineListener() {
            @Override
            public void onRefused(int peer, String reason) {
                failure.complete(reason);
            }
        };
        try (Replicator visitor = Replicator.visitor(config, hostId, listener)) {
            visitor.start();
            Duration limit = config.replication().peerTimeout();
            Waiting.until(
                    () -> failure.isDone() || visitor.engine().isConnected(hostId),
                    limit.compareTo(timeout) < 0 ? limit : timeout);
            if (!visitor.engine().isConnected(hostId)) {
                throw new MirrorMapException("cannot reach host " + hostId + " at " + host.connectUri() + " ("
                        + failure.getNow("no answer") + "); check that its node runs, with this config");
            }
            var asked = visitor.ask(() -> visitor.engine().requestRepair(hostId, onTheWire(mode)));
            return report(mode, await(visitor, asked.thenCompose(Function.identity()), timeout));
        }
    }

    private static io.mirrormap.replication.protocol.RepairMode onTheWire(RepairMode mode) {
        return io.mirrormap.replication.protocol.RepairMode.valueOf(mode.name());
    }

    private static List<RepairResult> await(
            Replicator replicator, CompletableFuture<List<RepairResult>> results, Duration timeout) {
        Waiting.until(() -> results.isDone() || replicator.isStopped(), timeout);
        if (!results.isDone()) {
            throw new MirrorMapException(
                    replicator.isStopped()
                            ? "the node closed before the repair was over"
                            : "the repair is not over after " + timeout.toMillis()
                                    + " ms, and goes on; allow it longer");
        }
        Throwable failure = results.handle((done, thrown) -> thrown).join();
        if (failure != null) {
            Throwable cause = failure.getCause() == null ? failure : failure.getCause();
            throw new MirrorMapException("the repair failed: " + cause.getMessage(), cause);
        }
        return results.join();
    }

    private static RepairReport report(RepairMode mode, List<RepairResult> results) {
        List<RepairResult> unfinished =
                results.stream().filter(result -> !result.problem().isEmpty()).toList();
        List<Integer> unreached = unfinished.stream()
                .map(RepairResult::hostId)
                .distinct()
                .sorted()
                .toList();
        long peers = results.stream().mapToInt(RepairResult::hostId).distinct().count();
        return new Reports.OfRepair(
                mode,
                (int) peers - unreached.size(),
                unreached,
                results.stream().mapToLong(RepairResult::differingSegments).sum(),
                results.stream().mapToLong(RepairResult::entriesSent).sum(),
                results.stream().mapToLong(RepairResult::entriesReceived).sum(),
                unfinished.stream()
                        .map(r -> "map \"" + r.map() + "\", host " + r.hostId() + ": " + r.problem())
                        .toList());
    }
}

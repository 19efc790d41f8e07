package io.mirrormap.replication;

import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.protocol.EngineListener;
import io.mirrormap.replication.spi.PartitionedMaps;
import io.mirrormap.replication.transport.Replicator;
import io.mirrormap.replication.transport.Tls;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What a node has only while it is the process that replicates its host: the port, the thread and the modules. */
final class Leader {
    private final List<HostedMap> maps;
    private final boolean invoker;
    private final Replicator replicator;
    private @Nullable PartitionedMaps partitioned;

    /** Takes maps whose elections this process has won. If it throws, it holds nothing. */
    Leader(
            ClusterConfig config,
            int hostId,
            @Nullable Tls tls,
            Modules modules,
            List<HostedMap> maps,
            boolean invoker) {
        this.maps = maps;
        this.invoker = invoker;
        this.replicator = Replicator.host(config, hostId, tls, new EngineListener() {
            @Override
            public void onStaleFile(String map, String reason) {
                replaceStaleFile(map);
            }
        });
        try {
            partitioned = modules.partitioning()
                    .map(module -> module.start(replicator))
                    .orElse(null);
            if (partitioned != null) {
                replicator.engine().extend(partitioned.extension());
            }
            for (HostedMap map : maps) {
                modules.audit().ifPresent(module -> map.openLog(module, replicator::wake));
                map.replicateOn(replicator);
            }
        } catch (RuntimeException e) {
            replicator.start();
            stop();
            throw e;
        }
        replicator.onNewThread(thread -> maps.forEach(map -> map.forbidBlocking(thread)));
        replicator.onDeath(this::abdicate);
        if (!invoker) {
            replicator.start();
        }
    }

    private void replaceStaleFile(String name) {
        HostedMap stale =
                maps.stream().filter(map -> map.name().equals(name)).findFirst().orElseThrow();
        replicator.execute(() -> {
            replicator.engine().removeMap(name);
            replicator.executeAside(() -> stale.replaceStaleFile(replicator));
        });
    }

    /** Lets a standby take over from a replicator thread that has died. */
    private void abdicate() {
        for (HostedMap map : maps) {
            try {
                map.stopReplicating();
            } finally {
                map.resign();
            }
        }
    }

    Replicator replicator() {
        return replicator;
    }

    @Nullable
    PartitionedMaps partitioned() {
        return partitioned;
    }

    int poll() {
        return invoker ? replicator.poll() : 0;
    }

    List<String> problems() {
        List<String> problems = new ArrayList<>(partitioned == null ? List.of() : partitioned.problems());
        problems.add(replicator.problem());
        return problems;
    }

    void close(Duration drainTimeout) {
        if (invoker) {
            // The application has stopped polling, and draining takes duty cycles.
            replicator.start();
        }
        try {
            Waiting.until(() -> isDrained(drainTimeout), drainTimeout);
        } finally {
            stop();
        }
    }

    private boolean isDrained(Duration timeout) {
        CompletableFuture<Boolean> answer = replicator.ask(replicator.engine()::isDrained);
        Waiting.until(() -> answer.isDone() || replicator.isStopped(), timeout);
        return answer.getNow(true);
    }

    private void stop() {
        try {
            if (partitioned != null) {
                partitioned.close();
            }
        } finally {
            replicator.close();
            maps.forEach(HostedMap::stopReplicating);
        }
    }
}

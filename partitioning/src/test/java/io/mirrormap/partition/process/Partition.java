package io.mirrormap.partition.process;

import static org.awaitility.Awaitility.await;

import io.mirrormap.Acknowledgement;
import io.mirrormap.MirrorMap;
import io.mirrormap.OutcomeUnknownException;
import io.mirrormap.partition.Configs;
import io.mirrormap.partition.PartitionUnavailableException;
import io.mirrormap.partition.history.Event;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Cuts a host off, and sets the trap that the epoch check exists for. The host takes some writes just after the cut,
 * and its messages about them are held. Its successor takes the retries and then newer values. When the cut heals, the
 * held messages reach the successor.
 */
final class Partition {
    private static final int KEYS = 16;
    private static final long OLD = 2;
    private static final long NEW = 3;

    private Partition() {}

    /** Returns for how many keys the trap was set. That is none if the host's lease ran out before it got a write. */
    static long inflict(Processes cluster, int host, List<Proxy> links) {
        List<String> keys = Stream.generate(() -> "late" + UUID.randomUUID())
                .filter(key -> cluster.map.owners(key).primary() == host)
                .limit(KEYS)
                .toList();
        links.forEach(link -> link.stall(host));
        List<CompletableFuture<?>> writes = keys.stream()
                .<CompletableFuture<?>>map(key -> setFirst(cluster, key))
                .toList();
        cluster.awaitReplaced(host);
        writes.forEach(CompletableFuture::join);
        keys.forEach(key ->
                await().atMost(Configs.PATIENCE).pollDelay(Duration.ZERO).until(() -> tryOverwrite(cluster, key)));
        long trapped;
        try (MirrorMap<String, Long> file = MirrorMap.builder(String.class, Long.class)
                .open(cluster.config.map("m").file(host))) {
            trapped = keys.stream()
                    .filter(key -> file.getOrDefault(key, 0L) == OLD)
                    .count();
        }
        links.forEach(Proxy::release);
        return trapped;
    }

    private static CompletableFuture<?> setFirst(Processes cluster, String key) {
        long startNs = System.nanoTime();
        return cluster.map
                .setAsync(key, OLD, Acknowledgement.ALL)
                .handle((done, failure) -> cluster.staged.add(new Event(
                        Event.Kind.PUT, key, OLD, 0, 0, startNs, failure == null ? System.nanoTime() : Event.NEVER)));
    }

    private static boolean tryOverwrite(Processes cluster, String key) {
        long startNs = System.nanoTime();
        try {
            Long old = cluster.map.put(key, NEW);
            cluster.staged.add(
                    new Event(Event.Kind.PUT, key, NEW, 0, old == null ? 0 : old, startNs, System.nanoTime()));
            return true;
        } catch (OutcomeUnknownException | PartitionUnavailableException e) {
            cluster.staged.add(new Event(Event.Kind.PUT, key, NEW, 0, 0, startNs, Event.NEVER));
            return false;
        }
    }
}

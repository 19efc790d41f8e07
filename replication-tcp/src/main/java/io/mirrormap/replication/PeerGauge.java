package io.mirrormap.replication;

import io.mirrormap.replication.PeerStatus.State;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.protocol.Counter;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Reads one peer's numbers, over all mirrored maps. Thread-safe. */
final class PeerGauge {
    private static final long LATENCY_PERIOD_NS = TimeUnit.SECONDS.toNanos(1);
    private static final List<State> STATES = List.of(State.values());

    private final HostConfig peer;
    private final List<HostedMap> maps;

    private long periodStartNs = System.nanoTime() - LATENCY_PERIOD_NS;
    private long tripsBefore;
    private long tripNanosBefore;
    private Duration latency = Duration.ZERO;

    PeerGauge(HostConfig peer, List<HostedMap> maps) {
        this.peer = peer;
        this.maps = maps;
    }

    int hostId() {
        return peer.hostId();
    }

    /** Takes null for a standby, which knows only what the files tell. */
    State state(@Nullable Leader leader) {
        boolean linked = leader != null && leader.replicator().engine().isConnected(hostId());
        return maps.stream()
                .map(map -> STATES.get(map.state(hostId())))
                .min(State::compareTo)
                .orElse(linked ? State.LIVE : State.DOWN);
    }

    PeerStatus read(@Nullable Leader leader) {
        long contactMicros =
                maps.stream().mapToLong(map -> map.lastContact(hostId())).max().orElse(0);
        return new Reports.OfPeer(
                hostId(),
                peer.name(),
                state(leader),
                maps.stream().mapToLong(map -> map.lag(hostId())).sum(),
                contactMicros == 0 ? null : Instant.EPOCH.plus(contactMicros, ChronoUnit.MICROS),
                sum(Counter.SENT),
                sum(Counter.APPLIED),
                sum(Counter.IGNORED),
                sum(Counter.CONFLICTS),
                sum(Counter.FAILURES),
                sum(Counter.REPAIRED),
                sum(Counter.SENT_BYTES),
                sum(Counter.RECEIVED_BYTES),
                latency());
    }

    private long sum(Counter counter) {
        return maps.stream().mapToLong(map -> map.count(hostId(), counter)).sum();
    }

    private synchronized Duration latency() {
        long nowNs = System.nanoTime();
        long trips = sum(Counter.ACKNOWLEDGEMENTS);
        long tripNanos = sum(Counter.ACKNOWLEDGEMENT_NANOS);
        if (trips != tripsBefore && nowNs - periodStartNs >= LATENCY_PERIOD_NS) {
            // The counts start again when a stale file is replaced.
            if (trips > tripsBefore && tripNanos > tripNanosBefore) {
                latency = Duration.ofNanos((tripNanos - tripNanosBefore) / (trips - tripsBefore));
            }
            periodStartNs = nowNs;
            tripsBefore = trips;
            tripNanosBefore = tripNanos;
        }
        return latency;
    }
}

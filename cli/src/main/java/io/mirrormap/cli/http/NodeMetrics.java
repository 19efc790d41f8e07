package io.mirrormap.cli.http;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.mirrormap.MapStatistics;
import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.MapStatus;
import io.mirrormap.replication.NodeStatus;
import io.mirrormap.replication.PeerStatus;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * A node's numbers in a Micrometer registry. Each scrape takes one snapshot of the node, so its numbers belong
 * together, and registers a meter for each one that it meets for the first time.
 */
final class NodeMetrics {
    private final ClusterNode node;
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Map<Series, double[]> readings = new HashMap<>();

    private record Series(String name, Tags tags) {}

    NodeMetrics(ClusterNode node) {
        this.node = node;
        registry.config()
                .commonTags(
                        "cluster",
                        node.config().name(),
                        "host",
                        node.config().host(node.hostId()).name());
        new JvmMemoryMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
    }

    /** The Prometheus text format. */
    synchronized String scrape() {
        NodeStatus status = node.status();
        gauge("healthy", Tags.empty(), status.isHealthy() ? 1 : 0, "1 while the node reports no problem");
        gauge("standby", Tags.empty(), status.standby() ? 1 : 0, "1 while another process replicates this host");
        status.peers().forEach(this::read);
        status.maps().forEach(this::read);
        PartitionedCluster.find(node).map(PartitionedCluster::status).ifPresent(this::read);
        return registry.scrape();
    }

    static long unavailableSlots(ClusterStatus status) {
        return status.slots().stream().filter(slot -> !slot.available()).count();
    }

    private void read(ClusterStatus status) {
        Tags none = Tags.empty();
        gauge("partition.revision", none, status.revision(), "Revision of the ownership table");
        gauge("partition.majority", none, status.majority() ? 1 : 0, "1 while a majority of the voters is reached");
        gauge("partition.unsettled.slots", none, status.unsettledSlots(), "Slots that are out of sync or yet to move");
        gauge("partition.unavailable.slots", none, unavailableSlots(status), "Slots without an in-sync copy");
        gauge("partition.migrations", none, status.migrations().size(), "Moves of slots under way");
        gauge("partition.migration.paused", none, status.migrationPaused() ? 1 : 0, "1 while moves are paused");
        for (ClusterStatus.Host host : status.hosts()) {
            Tags owner = Tags.of("owner", host.name());
            gauge("partition.primary.slots", owner, host.primaries(), "Slots of which the owner is the primary");
            gauge("partition.backup.slots", owner, host.backups(), "Slots of which the owner is a backup");
        }
    }

    private void read(PeerStatus peer) {
        Tags tags = Tags.of("peer", peer.name());
        Instant lastContact = peer.lastContact();
        boolean up = peer.state() == PeerStatus.State.LIVE || peer.state() == PeerStatus.State.CATCHING_UP;
        gauge("peer.up", tags, up ? 1 : 0, "1 while the link to the peer is up");
        gauge("peer.lag", tags, peer.lag(), "Changes that the peer has not acknowledged");
        gauge(
                "peer.last.contact.seconds",
                tags,
                lastContact == null ? 0 : lastContact.toEpochMilli() / 1e3,
                "Unix time at which the peer was last heard, or 0");
        gauge(
                "peer.acknowledgement.latency.seconds",
                tags,
                peer.acknowledgementLatency().toNanos() / 1e9,
                "Smoothed time from sending a batch to its acknowledgement");
        counter("peer.sent", tags, peer.sent(), "Entries sent to the peer");
        counter("peer.applied", tags, peer.applied(), "Entries from the peer that were stored");
        counter("peer.ignored", tags, peer.ignored(), "Entries from the peer that were not newer");
        counter("peer.conflicts", tags, peer.conflicts(), "Conflicts between the peer's writes and others");
        counter("peer.failures", tags, peer.failures(), "Failures of the link to the peer");
        counter("peer.repairs", tags, peer.repairs(), "Repairs of differences with the peer");
        counter("peer.sent.bytes", tags, peer.bytesSent(), "Bytes sent to the peer");
        counter("peer.received.bytes", tags, peer.bytesReceived(), "Bytes received from the peer");
    }

    private void read(MapStatus map) {
        Tags tags = Tags.of("map", map.name());
        MapStatistics of = map.statistics();
        gauge("map.entries", tags, of.entries(), "Entries in the map");
        gauge("map.tombstones", tags, of.tombstones(), "Removed keys that are still remembered for peers");
        gauge("map.entry.bytes", tags, of.entryBytes(), "Bytes that the entries take");
        gauge("map.file.bytes", tags, of.fileBytes(), "Size of the map's file");
        counter("map.changes", tags, of.changes(), "Changes to the map, from any process or host");
        counter("map.recoveries", tags, of.recoveries(), "Recoveries after a process died or power was lost");
        counter("map.damaged.entries", tags, of.damagedEntries(), "Entries dropped for a bad checksum");
        counter("map.evictions", tags, of.evictions(), "Entries evicted by the map's cap");
        counter("map.expirations", tags, of.expirations(), "Entries that expired");
        counter("map.acknowledgement.timeouts", tags, of.acknowledgementTimeouts(), "Writes not acknowledged in time");
    }

    private void gauge(String name, Tags tags, double value, String description) {
        readings.computeIfAbsent(new Series(name, tags), unseen -> {
            double[] reading = new double[1];
            Gauge.builder("mirrormap." + name, reading, latest -> latest[0])
                    .tags(tags)
                    .description(description)
                    .register(registry);
            return reading;
        })[0] = value;
    }

    private void counter(String name, Tags tags, long value, String description) {
        readings.computeIfAbsent(new Series(name, tags), unseen -> {
            double[] reading = new double[1];
            FunctionCounter.builder("mirrormap." + name, reading, latest -> latest[0])
                    .tags(tags)
                    .description(description)
                    .register(registry);
            return reading;
        })[0] = value;
    }
}

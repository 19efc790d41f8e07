package io.mirrormap.cli.http;

import com.fasterxml.jackson.core.JsonGenerator;
import io.mirrormap.cli.json.Json;
import io.mirrormap.cli.json.StatisticsJson;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.Migration;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.MapStatus;
import io.mirrormap.replication.NodeStatus;
import io.mirrormap.replication.PeerStatus;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** What {@code /status.json} says, and so all that the status page shows. */
record StatusJson(ClusterNode node) implements Json.Content {
    @Override
    public void writeTo(JsonGenerator json) throws IOException {
        NodeStatus status = node.status();
        json.writeStartObject();
        json.writeStringField("cluster", node.config().name());
        json.writeNumberField("hostId", status.hostId());
        json.writeStringField("name", node.config().host(status.hostId()).name());
        json.writeStringField("time", Instant.now().toString());
        json.writeBooleanField("standby", status.standby());
        writeProblems(json, status.problems());
        json.writeArrayFieldStart("peers");
        for (PeerStatus peer : status.peers()) {
            writePeer(json, peer);
        }
        json.writeEndArray();
        json.writeArrayFieldStart("maps");
        for (MapStatus map : status.maps()) {
            json.writeStartObject();
            json.writeStringField("name", map.name());
            json.writeStringField("file", map.file().toString());
            StatisticsJson.writeFields(json, map.statistics());
            json.writeEndObject();
        }
        json.writeEndArray();
        Optional<PartitionedCluster> partitions = PartitionedCluster.find(node);
        if (partitions.isPresent()) {
            writePartitions(json, partitions.get().status());
        }
        json.writeEndObject();
    }

    private static void writePartitions(JsonGenerator json, ClusterStatus status) throws IOException {
        json.writeObjectFieldStart("partitions");
        json.writeNumberField("revision", status.revision());
        json.writeBooleanField("migrationPaused", status.migrationPaused());
        json.writeNumberField("unsettledSlots", status.unsettledSlots());
        json.writeNumberField("unavailableSlots", NodeMetrics.unavailableSlots(status));
        json.writeArrayFieldStart("hosts");
        for (ClusterStatus.Host host : status.hosts()) {
            json.writeStartObject();
            json.writeNumberField("hostId", host.hostId());
            json.writeStringField("name", host.name());
            json.writeStringField("state", Text.words(host.state()));
            json.writeNumberField("primaries", host.primaries());
            json.writeNumberField("backups", host.backups());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeArrayFieldStart("migrations");
        for (Migration move : status.migrations()) {
            json.writeStartObject();
            json.writeStringField("map", move.map());
            json.writeNumberField("slot", move.slot());
            json.writeNumberField("source", move.source());
            json.writeNumberField("target", move.target());
            json.writeStringField("stage", Text.words(move.stage()));
            json.writeNumberField("entriesCopied", move.entriesCopied());
            json.writeNumberField("entries", move.entries());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    static void writeProblems(JsonGenerator json, List<String> problems) throws IOException {
        json.writeFieldName("problems");
        json.writeArray(problems.toArray(String[]::new), 0, problems.size());
    }

    private static void writePeer(JsonGenerator json, PeerStatus peer) throws IOException {
        json.writeStartObject();
        json.writeNumberField("hostId", peer.hostId());
        json.writeStringField("name", peer.name());
        StatisticsJson.writeLinkFields(json, Text.words(peer.state()), peer.lag(), peer.lastContact());
        json.writeNumberField("sent", peer.sent());
        json.writeNumberField("applied", peer.applied());
        json.writeNumberField("ignored", peer.ignored());
        json.writeNumberField("conflicts", peer.conflicts());
        json.writeNumberField("failures", peer.failures());
        json.writeNumberField("repairs", peer.repairs());
        json.writeNumberField(
                "acknowledgementLatencyMicros", peer.acknowledgementLatency().toNanos() / 1000);
        json.writeEndObject();
    }
}

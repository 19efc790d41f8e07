package io.mirrormap.cli.map;

import com.fasterxml.jackson.core.JsonGenerator;
import io.mirrormap.MapStatistics;
import io.mirrormap.cli.json.Json;
import io.mirrormap.cli.json.StatisticsJson;
import io.mirrormap.cli.terminal.Table;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.file.Processes.Attached;
import io.mirrormap.store.PeerState;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What {@code stat} finds in a map file at one moment, as text or as JSON. */
record MapReport(
        Instant time,
        String file,
        Types types,
        int hostId,
        boolean partitioned,
        boolean replicating,
        MapStatistics statistics,
        List<Attached> processes,
        List<Peer> peers)
        implements Json.Content {
    private static final List<String> STATES = List.of("down", "connecting", "catching up", "live");

    record Peer(
            int hostId, String state, long lag, @Nullable Instant lastContact) {}

    static MapReport of(Store store) {
        boolean replicating = store.isReplicated();
        boolean partitioned = store.settings().partitioned();
        List<Peer> peers = Arrays.stream(store.members())
                .filter(member -> member != store.hostId() && !partitioned)
                .mapToObj(member -> peer(store, member, replicating))
                .toList();
        return new MapReport(
                Instant.now(),
                store.path().toString(),
                MapFiles.typesOf(store),
                store.hostId(),
                partitioned,
                replicating,
                store.statistics(),
                store.attachedProcesses(),
                peers);
    }

    private static Peer peer(Store store, int hostId, boolean replicating) {
        PeerState stored = store.peerIfPresent(hostId);
        if (stored == null) {
            return new Peer(hostId, STATES.get(PeerState.DOWN), store.changes(), null);
        }
        long lag = 0;
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            lag += Math.max(0, store.sequence(segment) - stored.acknowledged(segment));
        }
        long contact = stored.lastContact();
        // A node that was killed leaves its links marked live.
        String state = STATES.get(replicating ? stored.state() : PeerState.DOWN);
        return new Peer(hostId, state, lag, contact == 0 ? null : Instant.EPOCH.plus(contact, ChronoUnit.MICROS));
    }

    void print(PrintWriter out) {
        Table table = new Table()
                .row("file", file)
                .row("types", types.isKnown() ? types.keyShape() + " -> " + types.valueShape() : "not set yet")
                .row("entries", Text.count(statistics.entries()))
                .row("tombstones", Text.count(statistics.tombstones()))
                .row(
                        "bytes",
                        Text.bytes(statistics.entryBytes()) + " of entries in a file of "
                                + Text.bytes(statistics.fileBytes()))
                .row("changes", Text.count(statistics.changes()));
        rowUnlessZero(table, "recoveries", statistics.recoveries());
        rowUnlessZero(table, "damaged", statistics.damagedEntries());
        rowUnlessZero(table, "evictions", statistics.evictions());
        rowUnlessZero(table, "expirations", statistics.expirations());
        rowUnlessZero(table, "ack time-outs", statistics.acknowledgementTimeouts());
        table.row("processes", processes.isEmpty() ? "none" : pids()).row("host", host());
        table.print(out, "");
        if (!peers.isEmpty()) {
            Table links = new Table().row("peer", "state", "lag", "last contact");
            peers.forEach(peer -> links.row(peer.hostId, peer.state, Text.count(peer.lag), ago(peer)));
            out.println();
            links.print(out, "");
        }
    }

    private static void rowUnlessZero(Table table, String name, long count) {
        if (count != 0) {
            table.row(name, Text.count(count));
        }
    }

    private String pids() {
        return processes.stream().map(process -> "pid " + process.pid()).collect(Collectors.joining(", "));
    }

    private String host() {
        if (partitioned) {
            return "holds part of a partitioned map; see 'mirrormap cluster status'";
        }
        if (hostId == 0) {
            return "none: the file is in no cluster";
        }
        return hostId + (replicating ? ", replicating" : ", but no node is running");
    }

    private String ago(Peer peer) {
        if (peer.lastContact == null) {
            return "never";
        }
        return Text.duration(peer.lastContact.isBefore(time) ? Duration.between(peer.lastContact, time) : Duration.ZERO)
                + " ago";
    }

    @Override
    public void writeTo(JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeStringField("time", time.toString());
        json.writeStringField("file", file);
        json.writeStringField("keyType", TypeNames.of(types.key().shape()));
        json.writeStringField("valueType", TypeNames.of(types.value().shape()));
        json.writeNumberField("hostId", hostId);
        json.writeBooleanField("partitioned", partitioned);
        json.writeBooleanField("replicating", replicating);
        StatisticsJson.writeFields(json, statistics);
        json.writeArrayFieldStart("processes");
        for (Attached process : processes) {
            json.writeStartObject();
            json.writeNumberField("pid", process.pid());
            json.writeStringField("since", process.since().toString());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeArrayFieldStart("peers");
        for (Peer peer : peers) {
            json.writeStartObject();
            json.writeNumberField("hostId", peer.hostId);
            StatisticsJson.writeLinkFields(json, peer.state, peer.lag, peer.lastContact);
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }
}

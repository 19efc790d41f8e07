package io.mirrormap.cli.cluster;

import io.mirrormap.cli.terminal.Table;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.PartitionClient;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.Predicate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code mirrormap cluster status}. */
@Command(
        name = "status",
        description = "Show the hosts, the state of each map's slots, and the moves under way.",
        footer = {
            "%nExample:",
            "  mirrormap cluster status --config cluster.yaml",
            "%nExits 1 if there is no majority or a slot is unavailable."
        })
public final class StatusCommand extends ClientCommand {
    @Option(names = "--slots", description = "Also list every slot with its owners.")
    boolean listSlots;

    /** One row for each host. */
    public static Table hosts(ClusterStatus status) {
        Table table = new Table().row("HOST", "NAME", "STATE", "CONSENSUS", "PRIMARY OF", "BACKUP OF");
        for (ClusterStatus.Host host : status.hosts()) {
            String vote = host.hostId() == status.leader() ? "leader" : host.voter() ? "voter" : "-";
            table.row(host.hostId(), host.name(), Text.words(host.state()), vote, host.primaries(), host.backups());
        }
        return table;
    }

    @Override
    int run(PartitionClient client, ClusterConfig config) {
        ClusterStatus status = client.status();
        PrintWriter out = terminal().out();
        out.println("revision " + status.revision()
                + (status.majority() ? "" : ", NO MAJORITY: nothing is served, and this table may be old")
                + (status.migrationPaused() ? ", migration paused" : ""));
        show(hosts(status), out);
        show(maps(status, config), out);
        if (!status.migrations().isEmpty()) {
            show(moves(status), out);
        }
        if (listSlots) {
            Table table = new Table().row("MAP", "SLOT", "EPOCH", "PRIMARY", "IN SYNC", "PLANNED");
            status.slots()
                    .forEach(slot -> table.row(
                            slot.map(), slot.slot(), slot.epoch(), slot.primary(), slot.inSync(), slot.planned()));
            show(table, out);
        }
        return status.majority() && status.slots().stream().allMatch(ClusterStatus.Slot::available) ? OK : NO;
    }

    private static Table maps(ClusterStatus status, ClusterConfig config) {
        Table table = new Table().row("MAP", "COPIES", "SETTLED", "TO MOVE", "SHORT OF COPIES", "UNAVAILABLE");
        for (MapConfig map : config.maps()) {
            List<ClusterStatus.Slot> slots = status.slots().stream()
                    .filter(slot -> slot.map().equals(map.name()))
                    .toList();
            if (map.isPartitioned()) {
                table.row(
                        map.name(),
                        map.replicationFactor(),
                        count(slots, ClusterStatus.Slot::isSettled),
                        count(slots, slot -> slot.available() && !slot.isSettled()),
                        count(slots, slot -> slot.available() && slot.inSync().size() < map.replicationFactor()),
                        count(slots, slot -> !slot.available()));
            }
        }
        return table;
    }

    private static Table moves(ClusterStatus status) {
        Table table = new Table().row("MOVING", "SLOT", "FROM", "TO", "STAGE", "ENTRIES");
        status.migrations()
                .forEach(move -> table.row(
                        move.map(),
                        move.slot(),
                        move.source(),
                        move.target(),
                        Text.words(move.stage()),
                        Text.count(move.entriesCopied()) + " of " + Text.count(move.entries())));
        return table;
    }

    private static long count(List<ClusterStatus.Slot> slots, Predicate<ClusterStatus.Slot> filter) {
        return slots.stream().filter(filter).count();
    }

    private static void show(Table table, PrintWriter out) {
        out.println();
        table.print(out, "");
    }
}

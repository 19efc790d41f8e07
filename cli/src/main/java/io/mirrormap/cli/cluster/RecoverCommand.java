package io.mirrormap.cli.cluster;

import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.partition.PartitionClient;
import io.mirrormap.replication.config.ClusterConfig;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code mirrormap cluster recover}. */
@Command(
        name = "recover",
        description = "Serve slots that have no in-sync copy left with whatever remains of them.",
        footer = {"%nExample:", "  mirrormap cluster recover --config cluster.yaml --map orders --accept-data-loss"})
final class RecoverCommand extends ClientCommand {
    @Option(names = "--map", required = true, paramLabel = "NAME", description = "The partitioned map.")
    String map;

    @Option(names = "--accept-data-loss", description = "Go ahead. Without it, this only says what is at stake.")
    boolean accepted;

    @Override
    int run(PartitionClient client, ClusterConfig config) {
        String name = config.map(map).name();
        long lost = client.status().slots().stream()
                .filter(slot -> slot.map().equals(name) && !slot.available())
                .count();
        String slots = Text.count(lost, "slot", "slots") + " of map " + Text.quoted(name);
        if (lost == 0) {
            terminal().out().println("nothing to recover: every slot of map " + Text.quoted(name) + " is in service");
        } else if (accepted) {
            client.acceptDataLoss(name);
            terminal().out().println(slots + " back in service; acknowledged writes to them may be missing");
        } else {
            throw new CommandException(slots + " would be served from an old or empty copy, and lose writes for good;"
                    + " start their hosts if you can, or else add --accept-data-loss");
        }
        return OK;
    }
}

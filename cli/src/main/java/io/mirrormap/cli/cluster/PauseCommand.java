package io.mirrormap.cli.cluster;

import io.mirrormap.partition.PartitionClient;
import io.mirrormap.replication.config.ClusterConfig;
import picocli.CommandLine.Command;

/** {@code mirrormap cluster pause}. */
@Command(
        name = "pause",
        description = "Pause all moves of slots, also the rebuilding of lost copies.",
        footer = {"%nExample:", "  mirrormap cluster pause --config cluster.yaml"})
final class PauseCommand extends ClientCommand {
    @Override
    int run(PartitionClient client, ClusterConfig config) {
        client.pauseMigration();
        terminal().out().println("migration is paused; lost copies are not rebuilt until you resume it");
        return OK;
    }
}

package io.mirrormap.cli.cluster;

import io.mirrormap.partition.PartitionClient;
import io.mirrormap.replication.config.ClusterConfig;
import picocli.CommandLine.Command;

/** {@code mirrormap cluster resume}. */
@Command(
        name = "resume",
        description = "Let paused moves go on.",
        footer = {"%nExample:", "  mirrormap cluster resume --config cluster.yaml"})
final class ResumeCommand extends ClientCommand {
    @Override
    int run(PartitionClient client, ClusterConfig config) {
        client.resumeMigration();
        terminal().out().println("migration goes on");
        return OK;
    }
}

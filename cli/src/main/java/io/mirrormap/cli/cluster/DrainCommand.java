package io.mirrormap.cli.cluster;

import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.PartitionClient;
import io.mirrormap.replication.config.ClusterConfig;
import picocli.CommandLine.Command;

/** {@code mirrormap cluster drain}. */
@Command(
        name = "drain",
        description = "Move every slot off a host, so that it can be switched off for good.",
        footer = {"%nExample:", "  mirrormap cluster drain --config cluster.yaml --host 2"})
final class DrainCommand extends MoveCommand {
    @Override
    int run(PartitionClient client, ClusterConfig config) throws InterruptedException {
        client.drain(hostId);
        return follow(client, config, ClusterStatus.State.DRAINED, "is drained and can be switched off");
    }
}

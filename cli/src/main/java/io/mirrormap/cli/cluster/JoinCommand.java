package io.mirrormap.cli.cluster;

import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.PartitionClient;
import io.mirrormap.replication.config.ClusterConfig;
import picocli.CommandLine.Command;

/** {@code mirrormap cluster join}. */
@Command(
        name = "join",
        description = "Add a host of the file to the running cluster, and move its share of the slots to it.",
        footer = {"%nExample:", "  mirrormap cluster join --config cluster.yaml --host 4"})
final class JoinCommand extends MoveCommand {
    @Override
    int run(PartitionClient client, ClusterConfig config) throws InterruptedException {
        client.join(config.host(hostId));
        return follow(client, config, ClusterStatus.State.UP, "has joined");
    }
}

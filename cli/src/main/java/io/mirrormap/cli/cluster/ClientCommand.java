package io.mirrormap.cli.cluster;

import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.partition.PartitionClient;
import io.mirrormap.replication.config.ClusterConfig;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that talks to a running cluster as a client. */
abstract class ClientCommand extends Subcommand {
    @Option(names = "--config", required = true, paramLabel = "FILE", description = "The cluster's file.")
    Path file;

    @Option(
            names = "--as-host",
            paramLabel = "ID",
            description = "With TLS, the host whose certificate to show (default: the first).")
    @Nullable
    Integer certificateHostId;

    abstract int run(PartitionClient client, ClusterConfig config) throws InterruptedException;

    @Override
    public final Integer call() throws InterruptedException {
        ClusterConfig config = ClusterConfig.load(file);
        try (PartitionClient client = certificateHostId == null
                ? PartitionClient.connect(config)
                : PartitionClient.connect(config, certificateHostId)) {
            return run(client, config);
        }
    }
}

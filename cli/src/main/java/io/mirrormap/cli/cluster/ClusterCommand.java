package io.mirrormap.cli.cluster;

import io.mirrormap.cli.terminal.Subcommand;
import picocli.CommandLine.Command;

/** {@code mirrormap cluster}: the group of commands for partitioned maps. */
@Command(
        name = "cluster",
        description = "Show and change which hosts hold the slots of partitioned maps.",
        synopsisSubcommandLabel = "COMMAND",
        footer = {"%nExample:", "  mirrormap cluster status --config cluster.yaml"},
        subcommands = {
            StatusCommand.class,
            JoinCommand.class,
            DrainCommand.class,
            PauseCommand.class,
            ResumeCommand.class,
            RecoverCommand.class
        })
public final class ClusterCommand extends Subcommand {
    @Override
    public Integer call() {
        throw misuse("Missing command: status, join, drain, pause, resume or recover");
    }
}

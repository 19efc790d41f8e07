package io.mirrormap.cli.node;

import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.replication.config.ClusterConfig;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mirrormap config}. */
@Command(
        name = "config",
        description = "Check a cluster file.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = ConfigCommand.Check.class,
        footer = {"%nExample:", "  mirrormap config check config/cluster.yaml"})
public final class ConfigCommand {
    @Command(
            name = "check",
            description = {
                "Print the effective cluster, or every error in the file.",
                "Defaults, variables and MIRRORMAP_* overrides are filled in, and files that mean the same print the"
                        + " same text. Nothing is started, created or looked up."
            },
            footer = {"%nExample:", "  mirrormap config check config/cluster.yaml"})
    static final class Check extends Subcommand {
        @Parameters(paramLabel = "FILE", description = "The cluster file.")
        Path file;

        @Override
        public Integer call() {
            terminal().out().print(ClusterConfig.load(file).toYaml());
            return OK;
        }
    }
}

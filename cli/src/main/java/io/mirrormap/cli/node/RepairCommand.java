package io.mirrormap.cli.node;

import io.mirrormap.cli.terminal.Progress;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.RepairMode;
import io.mirrormap.replication.RepairReport;
import io.mirrormap.replication.config.ClusterConfig;
import java.time.Duration;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code mirrormap repair}. */
@Command(
        name = "repair",
        description = {
            "Have a running host compare its maps with its peers, and mend them.",
            "Exits 1 if a peer could not be reached, or if --mode verify found a difference."
        },
        footer = {"%nExample:", "  mirrormap repair --config config/cluster.yaml --host 1 --mode verify"})
public final class RepairCommand extends Subcommand {
    @Mixin
    HostOptions options;

    @Option(
            names = "--mode",
            required = true,
            paramLabel = "MODE",
            description = "verify only reports, incremental sends what differs, full sends everything.")
    RepairMode mode;

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            defaultValue = "10m",
            description = "How long to wait for the result (default: 10m).")
    Duration timeout;

    @Override
    public Integer call() {
        ClusterConfig config = ClusterConfig.load(options.file);
        int hostId = options.hostId(config);
        RepairReport report;
        try (Progress ignored = terminal().progress(mode == RepairMode.VERIFY ? "comparing" : "repairing", 0)) {
            report = ClusterNode.repair(config, hostId, mode, timeout);
        }
        terminal().out().println(HostOptions.describe(config.host(hostId)) + " " + outcome(report));
        report.problems().forEach(problem -> terminal().out().println(Text.printable(problem)));
        if (!report.unreachedHosts().isEmpty()) {
            terminal()
                    .out()
                    .println("not reached: "
                            + report.unreachedHosts().stream()
                                    .map(id -> HostOptions.describe(config.host(id)))
                                    .collect(Collectors.joining(", ")));
            return NO;
        }
        return mode == RepairMode.VERIFY && report.differingSegments() > 0 ? NO : OK;
    }

    private String outcome(RepairReport report) {
        String peers = Text.count(report.peersCompared(), "peer", "peers");
        String sent =
                "sent " + Text.entries(report.entriesSent()) + " and received " + Text.count(report.entriesReceived());
        String compared = "compared its maps with " + peers;
        if (mode == RepairMode.FULL) {
            return "exchanged everything with " + peers + ": " + sent;
        }
        if (report.differingSegments() == 0) {
            return compared + (report.peersCompared() == 0 ? "" : ": no difference");
        }
        return compared + ": " + Text.count(report.differingSegments(), "segment", "segments")
                + (mode == RepairMode.VERIFY ? " different; --mode incremental mends that" : " different; " + sent);
    }
}

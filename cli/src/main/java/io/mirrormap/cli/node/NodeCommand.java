package io.mirrormap.cli.node;

import io.mirrormap.cli.http.StatusServer;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.ClusterConfig;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code mirrormap node}. */
@Command(
        name = "node",
        description = {
            "Run one host of a cluster.",
            "It replicates every map of the cluster file, and needs none of your classes. On SIGTERM or Ctrl-C it"
                    + " sends what connected peers still lack, closes the files and exits 0."
        },
        footer = {"%nExample:", "  mirrormap node --config config/cluster.yaml --host 1 --http 127.0.0.1:8080"})
public final class NodeCommand extends Subcommand {
    private static final String LOG_LEVEL = "org.slf4j.simpleLogger.log.io.mirrormap";

    @Mixin
    HostOptions options;

    @Option(
            names = "--http",
            paramLabel = "ADDRESS",
            description = "Serve /metrics, /health and a status page on this host:port. A port alone means 127.0.0.1.")
    @Nullable
    String http;

    /** For a parent process, such as the demo, that must leave no node behind however it ends. */
    @Option(names = "--until-input-ends", hidden = true)
    boolean untilInputEnds;

    @Override
    public Integer call() throws InterruptedException {
        System.getProperties().putIfAbsent(LOG_LEVEL, "info");
        ClusterConfig config = ClusterConfig.load(options.file);
        int hostId = options.hostId(config);
        String host = HostOptions.describe(config.host(hostId));
        PrintWriter out = terminal().out();
        StopRequest stop = new StopRequest();
        // The port is taken first, so that a mistake in --http is found before any file is made.
        try (StatusServer server = http == null ? null : StatusServer.bind(http)) {
            stop.onSignal();
            if (untilInputEnds) {
                stop.onEndOf(terminal().in());
            }
            try (ClusterNode node = ClusterNode.start(config, hostId)) {
                if (server != null) {
                    server.serve(node);
                }
                out.println(host + " is running"
                        + (node.status().standby() ? " as a standby" : "")
                        + (server == null ? "" : "; status at " + server.url()));
                stop.await();
                if (server != null) {
                    server.stopping();
                }
            }
        }
        out.println(host + " has stopped");
        return OK;
    }
}

package io.mirrormap.cli.map;

import io.mirrormap.cli.json.Json;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.store.Store;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code mirrormap stat}. */
@Command(
        name = "stat",
        description = {
            "Show a map's counts, processes and peers.",
            "Reads them from the shared file, while the map is in use."
        },
        footer = {"%nExample:", "  mirrormap stat data/1/fx.mirror --watch"})
public final class StatCommand extends Subcommand {
    private static final String CLEAR_SCREEN = "\033[H\033[J";

    @Parameters(paramLabel = "MAP", description = "The map file.")
    Path map;

    @Option(names = "--watch", description = "Repeat until interrupted.")
    boolean watch;

    @Option(
            names = "--interval",
            paramLabel = "DURATION",
            defaultValue = "1s",
            description = "The time between repeats (default: 1s).")
    Duration interval;

    @Option(names = "--json", description = "Print one JSON object a line.")
    boolean json;

    @Override
    public Integer call() throws InterruptedException {
        PrintWriter out = terminal().out();
        print(out);
        while (watch && !out.checkError()) {
            Thread.sleep(interval.toMillis());
            print(out);
        }
        return OK;
    }

    /** Opens the file each time, so that a watcher neither holds up {@code compact} nor stays on a replaced file. */
    private void print(PrintWriter out) {
        MapReport report;
        try (Store store = MapFiles.read(map)) {
            report = MapReport.of(store);
        }
        if (json) {
            out.println(Json.text(report));
            return;
        }
        if (watch) {
            out.print(terminal().isScreen() ? CLEAR_SCREEN : System.lineSeparator());
        }
        report.print(out);
    }
}

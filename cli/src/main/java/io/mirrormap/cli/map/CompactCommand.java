package io.mirrormap.cli.map;

import io.mirrormap.cli.terminal.Progress;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.store.Replacements;
import io.mirrormap.store.Segments;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mirrormap compact}. */
@Command(
        name = "compact",
        description = {
            "Give a map file's unused space back to the disk.",
            "Writes a copy and renames it. Refuses while any process has the map open."
        },
        footer = {"%nExample:", "  mirrormap compact data/1/fx.mirror"})
public final class CompactCommand extends Subcommand {
    @Parameters(paramLabel = "MAP", description = "The map file.")
    Path map;

    @Override
    public Integer call() throws IOException {
        long freed;
        try (Progress progress = terminal().progress("compacting", Segments.COUNT)) {
            freed = Replacements.compact(map, progress::update);
        }
        terminal()
                .out()
                .println("freed " + Text.bytes(freed) + "; " + Text.printable(map.toString()) + " now takes "
                        + Text.bytes(Files.size(map)));
        return OK;
    }
}

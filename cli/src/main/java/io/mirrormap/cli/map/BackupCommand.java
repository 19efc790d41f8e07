package io.mirrormap.cli.map;

import io.mirrormap.cli.terminal.Progress;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.store.Replacements;
import io.mirrormap.store.Store;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mirrormap backup}. */
@Command(
        name = "backup",
        description = {
            "Copy a map that is in use to a new map file.",
            "Unlike a dump, the copy keeps stamps and tombstones, so a host can be restored from it."
        },
        footer = {"%nExample:", "  mirrormap backup data/1/fx.mirror /backups/fx-monday.mirror"})
public final class BackupCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "MAP", description = "The map file.")
    Path map;

    @Parameters(index = "1", paramLabel = "COPY", description = "The file to make. It must not exist.")
    Path copy;

    @Override
    public Integer call() {
        try (Store store = MapFiles.read(map);
                Progress ignored = terminal().progress("copying", 0)) {
            Replacements.backup(store, copy);
        }
        try (Store made = MapFiles.read(copy)) {
            String entries = Text.entries(made.statistics().entries());
            terminal().out().println("copied " + entries + " to " + Text.printable(copy.toString()));
        }
        return OK;
    }
}

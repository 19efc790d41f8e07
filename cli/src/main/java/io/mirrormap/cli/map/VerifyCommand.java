package io.mirrormap.cli.map;

import io.mirrormap.Verification;
import io.mirrormap.cli.terminal.Progress;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mirrormap verify}. */
@Command(
        name = "verify",
        description = {"Check a whole map file for damage.", "Changes nothing, and exits 1 if it finds any."},
        footer = {"%nExample:", "  mirrormap verify data/1/fx.mirror"})
public final class VerifyCommand extends Subcommand {
    @Parameters(paramLabel = "MAP", description = "The map file.")
    Path map;

    @Override
    public Integer call() {
        Verification found;
        try (Store store = MapFiles.read(map);
                Progress progress = terminal().progress("verifying", Segments.COUNT)) {
            found = store.verify(progress::update);
        }
        PrintWriter out = terminal().out();
        String name = Text.printable(map.toString());
        if (found.isSound()) {
            out.println(name + " is sound: " + Text.entries(found.entries()));
            return OK;
        }
        found.problems().forEach(problem -> out.println(Text.printable(problem)));
        out.println(name + " is damaged: " + Text.entries(found.entries()) + " sound, "
                + Text.count(found.damagedEntries()) + " not; 'mirrormap compact' rebuilds it from the sound ones");
        return NO;
    }
}

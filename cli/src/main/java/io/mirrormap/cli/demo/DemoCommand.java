package io.mirrormap.cli.demo;

import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import java.io.IOException;
import java.time.Duration;
import picocli.CommandLine.Command;

/** {@code mirrormap demo}. */
@Command(
        name = "demo",
        description = {
            "Watch three hosts converge.",
            "Starts them as processes on free loopback ports, in a temporary folder that it deletes at the end."
                    + " Exits 1 if their maps differ."
        },
        footer = {"%nExample:", "  mirrormap demo"})
public final class DemoCommand extends Subcommand {
    @Override
    public Integer call() throws IOException {
        long startNs = System.nanoTime();
        Narrator narrator = new Narrator(terminal().out());
        boolean equal;
        try (Stage stage = new Stage()) {
            equal = MirroredDemo.play(stage, narrator);
        }
        terminal().out().println();
        terminal()
                .out()
                .println("The demo took " + Text.duration(Duration.ofNanos(System.nanoTime() - startNs))
                        + ". Its processes have ended and its files are deleted.");
        return equal ? OK : NO;
    }
}

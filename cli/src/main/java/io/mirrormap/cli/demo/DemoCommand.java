package io.mirrormap.cli.demo;

import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import java.io.IOException;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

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
    @Option(names = "--partitioned", description = "Instead, spread one map over the hosts, kill one and add a fourth.")
    boolean partitioned;

    @Override
    public Integer call() throws IOException {
        long startNs = System.nanoTime();
        Narrator narrator = new Narrator(terminal().out());
        boolean equal;
        try (Stage stage = new Stage()) {
            equal = partitioned ? new PartitionedDemo(stage, narrator).play() : MirroredDemo.play(stage, narrator);
        }
        terminal().out().println();
        terminal()
                .out()
                .println("The demo took " + Text.duration(Duration.ofNanos(System.nanoTime() - startNs))
                        + ". Its processes have ended and its files are deleted.");
        return equal ? OK : NO;
    }
}

package io.mirrormap.cli.demo;

import io.mirrormap.cli.terminal.Table;
import io.mirrormap.cli.terminal.Text;
import java.io.PrintWriter;

/** Tells a demo's story in numbered steps. */
public final class Narrator {
    private static final String INDENT = "   ";

    private final PrintWriter out;
    private int steps;

    /** A narrator that prints to {@code out}. */
    public Narrator(PrintWriter out) {
        this.out = out;
    }

    /** Starts the next step. */
    public void step(String title) {
        if (steps > 0) {
            out.println();
        }
        out.println(++steps + ". " + title);
    }

    /** Adds lines to the step. */
    public void say(String text) {
        text.lines().forEach(line -> out.println(INDENT + Text.printable(line)));
    }

    /** Adds a table to the step. */
    public void show(Table table) {
        table.print(out, INDENT);
    }
}

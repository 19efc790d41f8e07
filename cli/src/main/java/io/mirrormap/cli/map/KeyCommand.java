package io.mirrormap.cli.map;

import io.mirrormap.cli.json.ValueFormat;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Parameters;

/** What {@code put}, {@code get} and {@code remove} share: a map, then a key, then perhaps a value. */
abstract class KeyCommand extends Subcommand {
    @Parameters(hidden = true)
    List<String> words = new ArrayList<>();

    @ArgGroup(exclusive = false, heading = "%nFor a partitioned map, instead of MAP:%n")
    ClusterTarget.@Nullable Options cluster;

    /** The map that the user named, once the arguments after it are known to be these. */
    final Target target(String... expected) {
        if (words.size() != expected.length + (cluster == null ? 1 : 0)) {
            throw misuse("expected " + (cluster == null ? "MAP " : "") + String.join(" ", expected) + ", but got "
                    + Text.count(words.size(), "argument", "arguments"));
        }
        return cluster == null ? new FileTarget(Path.of(words.remove(0))) : cluster.connect();
    }

    final Object key(Types types) {
        return parse("KEY", types.key(), words.get(0));
    }

    final Object value(Types types) {
        return parse("VALUE", types.value(), words.get(1));
    }

    /** A script has the exit code; a person gets a word too. */
    final int absent() {
        if (terminal().isScreen()) {
            terminal().err().println("no such key");
        }
        return NO;
    }

    private static Object parse(String name, ValueFormat format, String text) {
        try {
            Object parsed = format.fromText(text);
            // Some faults show only on encoding, and they must show before a new file is made.
            format.encode(parsed);
            return parsed;
        } catch (IllegalArgumentException e) {
            throw new CommandException(name + ": " + e.getMessage(), e);
        }
    }
}

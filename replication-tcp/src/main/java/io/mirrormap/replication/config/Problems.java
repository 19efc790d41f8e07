package io.mirrormap.replication.config;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Gathers what is wrong with a config, so that the user learns all of it at once. */
final class Problems {
    /** The line of something that was set in code or by the environment. */
    static final int NO_LINE = 0;

    private static final int MAX_SHOWN = 100;

    private record Problem(int line, String text) {}

    // A set, because a mistake in an anchored block is met once for each alias to it.
    private final Set<Problem> found = new LinkedHashSet<>();
    private final String source;

    /** Takes the file's name, or the empty string for a config built in code. */
    Problems(String source) {
        this.source = source;
    }

    void add(int line, String text) {
        found.add(new Problem(line, text));
        if (found.size() == MAX_SHOWN) {
            throw exception();
        }
    }

    /** Adds a problem after which reading cannot go on, and returns the exception to throw. */
    ConfigException fatal(int line, String text) {
        add(line, text);
        return exception();
    }

    void throwIfAny() {
        if (!found.isEmpty()) {
            throw exception();
        }
    }

    private ConfigException exception() {
        List<String> lines = new ArrayList<>();
        found.stream()
                .sorted(Comparator.comparingInt(Problem::line))
                .forEach(problem -> lines.add(place(problem.line()) + problem.text()));
        if (found.size() == MAX_SHOWN) {
            lines.add(place(NO_LINE) + "stopped after " + MAX_SHOWN + " problems; mend these first");
        }
        return new ConfigException(lines);
    }

    private String place(int line) {
        if (source.isEmpty()) {
            return "";
        }
        return line == NO_LINE ? source + ": " : source + ":" + line + ": ";
    }
}

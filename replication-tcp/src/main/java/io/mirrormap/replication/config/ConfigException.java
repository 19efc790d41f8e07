package io.mirrormap.replication.config;

import io.mirrormap.MirrorMapException;
import java.util.List;

/** A cluster config that cannot be used. The message holds every problem found, one to a line. */
public final class ConfigException extends MirrorMapException {
    private static final long serialVersionUID = 1L;

    private final String[] problems;

    ConfigException(String problem) {
        this(List.of(problem));
    }

    ConfigException(List<String> problems) {
        super(String.join("\n", problems.stream().map(Text::printable).toList()));
        this.problems = problems.stream().map(Text::printable).toArray(String[]::new);
    }

    /** Returns the problems in the order of the file. Each starts with {@code file:line:} where it has one. */
    public List<String> problems() {
        return List.of(problems);
    }
}

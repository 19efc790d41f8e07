package io.mirrormap.cli.terminal;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/**
 * What every command extends. {@code call} returns the exit code; whatever it throws is printed as one line and exits
 * with {@link #ERROR}.
 */
public abstract class Subcommand implements Callable<Integer> {
    /** The command did its work. */
    public static final int OK = 0;

    /** The command worked and the answer is no: an absent key, a damaged file, hosts that differ. */
    public static final int NO = 1;

    /** The command could not do its work. */
    public static final int ERROR = 2;

    @Spec
    private @Nullable CommandSpec spec;

    /** The streams of this run. */
    protected final Terminal terminal() {
        return ((Root) requireNonNull(spec).root().userObject()).terminal();
    }

    /** A mistake in the arguments, to be thrown. The user is pointed to this command's help. */
    protected final ParameterException misuse(String message) {
        return new ParameterException(requireNonNull(spec).commandLine(), message);
    }

    /** The top command, which holds the streams. */
    public interface Root {
        /** The streams of this run. */
        Terminal terminal();
    }
}

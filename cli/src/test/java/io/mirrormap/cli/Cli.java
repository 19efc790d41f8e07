package io.mirrormap.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.cli.terminal.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.output.ProxyOutputStream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** The outcome of one {@code mirrormap} command, run in the test's JVM. Arguments may be paths and numbers. */
public record Cli(int exit, String out, String err) {
    public static Cli run(Object... arguments) {
        return runWithInput(new byte[0], arguments);
    }

    public static Cli runWithInput(byte[] input, Object... arguments) {
        return run(input, false, shown -> {}, arguments);
    }

    public static Cli runOnScreen(Object... arguments) {
        return run(new byte[0], true, shown -> {}, arguments);
    }

    /** Holds the command up after each write to standard output, and gives {@code watcher} the output so far. */
    public static Cli runWatched(IOConsumer<String> watcher, Object... arguments) {
        return run(new byte[0], false, watcher, arguments);
    }

    private static Cli run(byte[] input, boolean screen, IOConsumer<String> watcher, Object[] arguments) {
        ByteArrayOutputStream written = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        OutputStream watched = new ProxyOutputStream(written) {
            @Override
            protected void afterWrite(int count) throws IOException {
                watcher.accept(written.toString(UTF_8));
            }
        };
        int exit = Main.run(
                new Terminal(new ByteArrayInputStream(input), watched, err, screen),
                Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
        return new Cli(exit, written.toString(UTF_8), err.toString(UTF_8));
    }

    /** {@code mirrormap} and every command below it. */
    public static Stream<CommandSpec> commands() {
        return withSubcommands(new Main(Terminal.ofProcess()).commandLine());
    }

    private static Stream<CommandSpec> withSubcommands(CommandLine command) {
        return Stream.concat(
                Stream.of(command.getCommandSpec()),
                command.getSubcommands().values().stream().flatMap(Cli::withSubcommands));
    }

    /** Asserts exit code 0, and returns standard output. */
    public String succeeded() {
        assertThat(exit).as("exit code, after: %s%s", out, err).isZero();
        return out;
    }

    /** Asserts exit code 2 and a one-line error, and returns that line. */
    public String failed() {
        assertThat(exit).as("exit code, after: %s%s", out, err).isEqualTo(2);
        assertThat(err).hasLineCount(1).startsWith("mirrormap: ").doesNotContain("Exception");
        return err;
    }
}

package io.mirrormap.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.cli.terminal.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** The outcome of one {@code mirrormap} command, run in the test's JVM. Arguments may be paths and numbers. */
public record Cli(int exit, String out, String err) {
    public static Cli run(Object... arguments) {
        return runWithInput(new byte[0], arguments);
    }

    public static Cli runWithInput(byte[] input, Object... arguments) {
        return run(input, false, arguments);
    }

    public static Cli runOnScreen(Object... arguments) {
        return run(new byte[0], true, arguments);
    }

    private static Cli run(byte[] input, boolean screen, Object[] arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int exit = Main.run(
                new Terminal(new ByteArrayInputStream(input), out, err, screen),
                Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
        return new Cli(exit, out.toString(UTF_8), err.toString(UTF_8));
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

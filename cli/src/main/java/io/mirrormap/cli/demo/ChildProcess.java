package io.mirrormap.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mirrormap.cli.terminal.CommandException;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** A {@code mirrormap} command in a JVM of its own, started the way this one was, with its output in a file. */
public final class ChildProcess implements AutoCloseable {
    private static final String MAIN_CLASS = "io.mirrormap.cli.Main";

    private final Process process;
    private final Path log;

    private ChildProcess(Process process, Path log) {
        this.process = process;
        this.log = log;
    }

    /** Runs {@code mirrormap ARGUMENTS} in the folder of {@code log}, which gets both of its output streams. */
    public static ChildProcess start(Path log, List<String> jvmFlags, String... arguments) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        if (Runtime.version().feature() >= 23) {
            // For Chronicle and Ratis, as in bin/mirrormap.
            command.add("--sun-misc-unsafe-memory-access=allow");
        }
        command.addAll(jvmFlags);
        command.addAll(program());
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(log.toAbsolutePath().resolveSibling(".").toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        // Overrides meant for the user's own cluster must not change this one.
        builder.environment().keySet().removeIf(name -> name.startsWith("MIRRORMAP_"));
        try {
            return new ChildProcess(builder.start(), log);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Only {@code -jar} applies the manifest's {@code Add-Opens}; from a class path, the child needs our flags. */
    private static List<String> program() {
        String classPath = Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(File.pathSeparator));
        if (!classPath.contains(File.pathSeparator)) {
            return List.of("-jar", classPath);
        }
        List<String> program =
                new ArrayList<>(ManagementFactory.getRuntimeMXBean().getInputArguments());
        program.removeIf(flag -> !flag.startsWith("--add-opens=") && !flag.startsWith("--enable-native-access="));
        program.addAll(List.of("-cp", classPath, MAIN_CLASS));
        return program;
    }

    /** The process id. */
    public long pid() {
        return process.pid();
    }

    /** Whether the process still runs. */
    public boolean isAlive() {
        return process.isAlive();
    }

    /** All that it has printed so far. */
    public String output() {
        try {
            return new String(Files.readAllBytes(log), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Waits until it has printed {@code text}, and fails with its last words if it ends without. */
    public void awaitOutput(String text) {
        Patience.until("process " + pid() + " to print \"" + text + '"', () -> !isAlive() || output().contains(text));
        if (!output().contains(text)) {
            throw failure();
        }
    }

    /** Waits for it to end, and returns its exit code. */
    public int awaitExit() {
        Patience.until("process " + pid() + " to end", () -> !isAlive());
        return process.exitValue();
    }

    /** Waits for it to succeed, and returns what it printed. */
    public String awaitResult() {
        if (awaitExit() != 0) {
            throw failure();
        }
        return output();
    }

    /** Sends SIGTERM, and returns the exit code. */
    public int stop() {
        // Process.destroy would also close the child's standard input, which is a second way to stop a node.
        process.toHandle().destroy();
        return awaitExit();
    }

    /** Ends it as {@code kill -9} does. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }

    private CommandException failure() {
        return new CommandException("process " + pid() + " ended with code " + process.exitValue() + ": "
                + output().lines().reduce("", (last, line) -> line.isBlank() || line.startsWith("\t") ? last : line));
    }
}

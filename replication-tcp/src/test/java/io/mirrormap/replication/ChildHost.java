package io.mirrormap.replication;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A {@link HostMain} in a JVM of its own, with a heap of 64 MiB. */
final class ChildHost implements AutoCloseable {
    private final Process process;
    private final BufferedReader answers;
    private final PrintWriter commands;
    private final Path errors;

    private ChildHost(Path folder, String compiler, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
        command.addAll(List.of("-Xmx64m", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError", compiler));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), HostMain.class.getName()));
        command.addAll(List.of(arguments));
        errors = Files.createTempFile(folder, "host", ".log");
        process = new ProcessBuilder(command).redirectError(errors.toFile()).start();
        answers = process.inputReader();
        commands = new PrintWriter(process.outputWriter(), true);
    }

    static ChildHost node(Path clusterFile, int hostId) throws IOException {
        return new ChildHost(clusterFile.getParent(), "-XX:TieredStopAtLevel=1", clusterFile.toString(), "" + hostId);
    }

    /** A node that takes longer to start and then runs at full speed. */
    static ChildHost fastNode(Path clusterFile, int hostId) throws IOException {
        return new ChildHost(clusterFile.getParent(), "-XX:TieredStopAtLevel=4", clusterFile.toString(), "" + hostId);
    }

    static ChildHost sibling(Path mapFile) throws IOException {
        return new ChildHost(mapFile.getParent(), "-XX:TieredStopAtLevel=1", mapFile.toString());
    }

    void tell(String command) {
        commands.println(command);
    }

    String answer() throws IOException {
        String line = answers.readLine();
        assertThat(line).as(() -> "the child has ended: " + log()).isNotNull();
        return line;
    }

    String ask(String command) throws IOException {
        tell(command);
        return answer();
    }

    String log() {
        try {
            return Files.readString(errors);
        } catch (IOException e) {
            return e.toString();
        }
    }

    /** Kills it with SIGKILL, and returns the lines that it had printed and nobody had read. */
    List<String> kill() {
        process.toHandle().destroyForcibly();
        process.onExit().join();
        return answers.lines().toList();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}

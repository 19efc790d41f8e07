package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A child JVM that can be signalled, and started inside namespaces. Its answers are the lines that it marks. */
final class Jvm implements AutoCloseable {
    private static final String MARK = "> ";
    private static final String ENDED = "the process has ended";
    private static final List<String> LIGHT =
            List.of("-Xmx64m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData");

    private final Process process;
    private final BlockingQueue<String> answers = new LinkedBlockingQueue<>();
    private final List<String> output = new CopyOnWriteArrayList<>();

    Jvm(List<String> launcher, List<String> flags, Class<?> main, Object... arguments) throws IOException {
        List<String> command = new ArrayList<>(launcher);
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(flags);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        for (Object argument : arguments) {
            command.add(argument.toString());
        }
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        Thread listener = new Thread(this::listen, "child-output");
        listener.setDaemon(true);
        listener.start();
    }

    static Jvm light(List<String> launcher, Class<?> main, Object... arguments) throws IOException {
        return new Jvm(launcher, LIGHT, main, arguments);
    }

    /** For the child. */
    static void say(Object answer) {
        System.out.println(MARK + answer);
    }

    /** Skips the test unless a launcher can run a program on this machine. */
    static void assumeWorks(List<String> launcher, String need) throws InterruptedException {
        List<String> command = new ArrayList<>(launcher);
        command.add("true");
        String refusal;
        try {
            Process probe =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String said = new String(probe.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            refusal = probe.waitFor() == 0 ? null : said;
        } catch (IOException e) {
            refusal = e.getMessage();
        }
        assumeTrue(refusal == null, "this machine cannot " + need + ": " + refusal);
    }

    void tell(String line) throws IOException {
        process.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
        process.getOutputStream().flush();
    }

    String ask(String line) throws IOException, InterruptedException {
        tell(line);
        return answer();
    }

    String answer() throws InterruptedException {
        return answerWithin(120);
    }

    String answerWithin(long seconds) throws InterruptedException {
        String answer = Objects.requireNonNullElse(answers.poll(seconds, TimeUnit.SECONDS), ENDED);
        if (answer.equals(ENDED)) {
            throw new AssertionError("the child gave no answer:\n" + output());
        }
        return answer;
    }

    String output() {
        return String.join("\n", output);
    }

    /** Returns the JVM itself, which a launcher may have forked. */
    ProcessHandle handle() {
        return process.children().findFirst().orElse(process.toHandle());
    }

    void signal(String name) throws IOException, InterruptedException {
        Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + handle().pid()).start();
        assertThat(kill.waitFor()).isZero();
    }

    /** Sends SIGKILL to a JVM that has no launcher, and does not wait. */
    void kill() {
        process.toHandle().destroyForcibly();
    }

    int exitCode() throws InterruptedException {
        return process.waitFor();
    }

    @Override
    public void close() {
        if (process.isAlive()) {
            handle().destroyForcibly();
        }
        process.destroyForcibly().onExit().join();
    }

    private void listen() {
        try {
            process.inputReader(StandardCharsets.UTF_8).lines().forEach(line -> {
                output.add(line);
                if (line.startsWith(MARK)) {
                    answers.add(line.substring(MARK.length()));
                }
            });
        } catch (UncheckedIOException closed) {
            output.add(closed.toString());
        }
        answers.add(ENDED);
    }
}

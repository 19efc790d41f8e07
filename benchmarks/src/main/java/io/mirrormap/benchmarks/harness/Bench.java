package io.mirrormap.benchmarks.harness;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/** What a {@link Trial} works with, and the entry point of its JVM. Samples leave through the standard output. */
public final class Bench {
    static final String SAMPLE_PREFIX = "sample ";

    private static final double QUIET_SHARE = 0.1;
    private static final Duration LOOK = Duration.ofMillis(30);
    private static final int MOST_LOOKS_FOR_QUIET = 30;
    private static final int LATER_WARM_UP_DIVISOR = 4;

    private final Effort effort;
    private final Path directory;
    private final Map<String, String> parameters = new HashMap<>();
    private boolean warmingUp;
    private boolean warmedUp;
    private long consumed;

    private Bench(String[] arguments) {
        effort = Effort.valueOf(arguments[1]);
        directory = Path.of(arguments[2]);
        for (int i = 3; i < arguments.length; i += 2) {
            parameters.put(arguments[i], arguments[i + 1]);
        }
    }

    /** One round of a trial. */
    public interface Round {
        void run() throws Exception;
    }

    /** Takes the trial's class, the effort, a scratch directory, and then parameter names and values. */
    public static void main(String[] arguments) {
        int status = 0;
        try {
            Bench bench = new Bench(arguments);
            if (bench.effort != Effort.SMOKE) {
                Jvms.useUpYoungGeneration();
            }
            Class.forName(arguments[0])
                    .asSubclass(Trial.class)
                    .getConstructor()
                    .newInstance()
                    .run(bench);
            System.out.println("sum of results " + bench.consumed);
        } catch (Throwable failure) {
            failure.printStackTrace();
            status = 1;
        }
        Laboratory.endChildren();
        // Some peers leave threads behind that would keep the JVM alive.
        System.exit(status);
    }

    public Effort effort() {
        return effort;
    }

    public String text(String name) {
        return Objects.requireNonNull(parameters.get(name), name);
    }

    public int number(String name) {
        return Integer.parseInt(text(name));
    }

    public <E extends Enum<E>> E choice(String name, Class<E> type) {
        return Enum.valueOf(type, text(name));
    }

    /** A new empty directory, which goes when the trial ends. */
    public Path newDirectory() throws IOException {
        return Files.createTempDirectory(directory, "trial");
    }

    /** Warms up, and then runs the rounds that count. */
    public void repeat(Round round) throws Exception {
        warmUp(round);
        repeat(0, effort.samples(), round);
    }

    /**
     * Runs rounds, dropping their samples, until the compiler has had little to do in two running or the effort's
     * limit has passed. A fixed time would either waste minutes or cheat the products that have the most code.
     */
    public void warmUp(Round round) throws Exception {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        // A trial's later measurements share most of their code with its first.
        long endNs = System.nanoTime() + effort.warmUpLimit().toNanos() / (warmedUp ? LATER_WARM_UP_DIVISOR : 1);
        warmedUp = true;
        int quietRounds = 0;
        do {
            long compiledMs = compiler.getTotalCompilationTime();
            long startNs = System.nanoTime();
            repeat(1, 0, round);
            double compilingNs = (compiler.getTotalCompilationTime() - compiledMs) * 1e6;
            quietRounds = compilingNs < QUIET_SHARE * (System.nanoTime() - startNs) ? quietRounds + 1 : 0;
        } while (quietRounds < 2 && System.nanoTime() < endNs);
    }

    public void repeat(int warmUps, int samples, Round round) throws Exception {
        for (int i = 0; i < warmUps + samples; i++) {
            warmingUp = i < warmUps;
            if (!warmingUp) {
                awaitQuiet();
                Turns.awaitNext();
            }
            round.run();
        }
    }

    /** Lets the compiler finish what the last round gave it, which would else slow the next product's turn. */
    private static void awaitQuiet() throws InterruptedException {
        OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        for (int look = 0; look < MOST_LOOKS_FOR_QUIET; look++) {
            long cpuNs = system.getProcessCpuTime();
            Thread.sleep(LOOK.toMillis());
            if (system.getProcessCpuTime() - cpuNs < LOOK.toNanos() / 2) {
                return;
            }
        }
    }

    /** Keeps a result alive, so that the work behind it cannot be optimised away. */
    public void consume(long result) {
        consumed += result;
    }

    /** A histogram for nanosecond timings that never allocates while it records. */
    public static Histogram newHistogram() {
        return new Histogram(TimeUnit.MINUTES.toNanos(3), 3);
    }

    public void sample(String metric, double value) {
        System.out.println((warmingUp ? "warm-up " : SAMPLE_PREFIX) + metric + " " + value);
    }

    /** Files three percentiles of nanosecond timings, in microseconds, as {@code name.p50} and so on. */
    public void samplePercentiles(String name, Histogram timingsNs) {
        sample(name + ".p50", timingsNs.getValueAtPercentile(50) / 1e3);
        sample(name + ".p99", timingsNs.getValueAtPercentile(99) / 1e3);
        sample(name + ".p99.9", timingsNs.getValueAtPercentile(99.9) / 1e3);
    }
}

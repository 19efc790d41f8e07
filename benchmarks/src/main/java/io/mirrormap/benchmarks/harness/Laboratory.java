package io.mirrormap.benchmarks.harness;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs jobs, one at a time, and remembers their samples. */
public final class Laboratory {
    private static final Duration TRIAL_LIMIT = Duration.ofMinutes(3);

    private final Effort effort;
    private final Path scratch;
    private final Path logs;
    private final List<String> moreFlags;
    private final Map<Job, Map<String, List<Double>>> samples = new HashMap<>();
    private final Map<Job, Path> failures = new LinkedHashMap<>();

    /** Map files go under {@code scratch}; {@code moreFlags} are for every measured JVM. */
    public Laboratory(Effort effort, Path scratch, Path logs, List<String> moreFlags) {
        this.effort = effort;
        this.scratch = scratch;
        this.logs = logs;
        this.moreFlags = moreFlags;
    }

    /** Runs those of the jobs that have not run yet. They take turns, so that a slow spell hits them alike. */
    public void run(List<Job> jobs) throws IOException, InterruptedException {
        List<Job> fresh = jobs.stream()
                .distinct()
                .filter(job -> !samples.containsKey(job))
                .toList();
        int mostForks = fresh.stream().mapToInt(Job::forks).max().orElse(0);
        for (int fork = 0; fork < mostForks; fork++) {
            for (Job job : fresh) {
                if (fork < job.forks() && !failures.containsKey(job)) {
                    runOnce(job, logs.resolve(job.name() + "-" + fork + ".log"));
                }
            }
        }
    }

    /** The samples of a metric; none if the job failed or has not run. */
    public List<Double> samples(Job job, String metric) {
        return failures.containsKey(job)
                ? List.of()
                : samples.getOrDefault(job, Map.of()).getOrDefault(metric, List.of());
    }

    /** The log of each job that failed. */
    public List<Path> failures() {
        return List.copyOf(failures.values());
    }

    private void runOnce(Job job, Path log) throws IOException, InterruptedException {
        Map<String, List<Double>> metrics = samples.computeIfAbsent(job, unused -> new HashMap<>());
        Path directory = Files.createTempDirectory(scratch, "job");
        try {
            boolean passed = Trial.class.isAssignableFrom(job.code())
                    ? runTrial(job, directory, log, metrics)
                    : runJmh(job, directory, log, metrics);
            if (!passed) {
                failures.put(job, log);
            }
        } finally {
            Directories.delete(directory);
        }
    }

    private boolean runTrial(Job job, Path directory, Path log, Map<String, List<Double>> metrics)
            throws IOException, InterruptedException {
        List<String> arguments = new ArrayList<>(List.of(job.code().getName(), effort.name(), directory.toString()));
        job.parameters().forEach((name, value) -> arguments.addAll(List.of(name, value)));
        Process trial = new ProcessBuilder(Jvms.command(flags(job), Jvms.classPath(job), Bench.class, arguments))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        if (!trial.waitFor(TRIAL_LIMIT.toSeconds(), TimeUnit.SECONDS)) {
            trial.descendants().forEach(ProcessHandle::destroyForcibly);
            trial.destroyForcibly().waitFor();
        }
        for (String line : Files.readAllLines(log, StandardCharsets.ISO_8859_1)) {
            if (line.startsWith(Bench.SAMPLE_PREFIX)) {
                String[] words = line.split(" ");
                metrics.computeIfAbsent(words[1], unused -> new ArrayList<>()).add(Double.valueOf(words[2]));
            }
        }
        return trial.exitValue() == 0;
    }

    private boolean runJmh(Job job, Path directory, Path log, Map<String, List<Double>> metrics) {
        Map<String, String> parameters = new HashMap<>(job.parameters());
        TimeValue window = TimeValue.milliseconds(effort.window().toMillis());
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(Pattern.quote(job.code().getName() + "." + parameters.remove("method")) + "$")
                .threads(Integer.parseInt(parameters.remove("threads")))
                .param("directory", directory.toString())
                .forks(1)
                .jvmArgs(Jvms.flags().toArray(String[]::new))
                .jvmArgsAppend(flags(job).toArray(String[]::new))
                .warmupIterations(effort.warmUps())
                .warmupTime(window)
                .measurementIterations(effort.samples())
                .measurementTime(window)
                .timeUnit(TimeUnit.MICROSECONDS)
                .shouldFailOnError(true)
                .output(log.toString());
        parameters.forEach(options::param);
        try {
            RunResult result = new Runner(options.build()).runSingle();
            List<Double> scores = metrics.computeIfAbsent(Job.SCORE, unused -> new ArrayList<>());
            result.getAggregatedResult()
                    .getIterationResults()
                    .forEach(round -> scores.add(round.getPrimaryResult().getScore()));
            return true;
        } catch (RunnerException alreadyInTheLog) {
            return false;
        }
    }

    private List<String> flags(Job job) {
        return moreFlags.stream().map(flag -> flag.replace("{job}", job.name())).toList();
    }
}

package io.mirrormap.benchmarks.harness;

import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** Runs jobs and remembers their samples. */
public final class Laboratory {
    private final Effort effort;
    private final Path scratch;
    private final Path logs;
    private final List<String> moreFlags;
    private final Map<Job, Map<String, List<Double>>> samples = new HashMap<>();
    private final Map<Job, String> failures = new LinkedHashMap<>();

    /** Map files go under {@code scratch}; {@code moreFlags} are for every measured JVM. */
    public Laboratory(Effort effort, Path scratch, Path logs, List<String> moreFlags) {
        this.effort = effort;
        this.scratch = scratch;
        this.logs = logs;
        this.moreFlags = moreFlags;
    }

    /** Ends every process that this one has started. */
    public static void endChildren() {
        ProcessHandle.current().descendants().toList().forEach(ProcessHandle::destroyForcibly);
    }

    /** Runs those of the jobs that have not run yet, round by round in {@link Turns}. */
    public void run(List<Job> jobs) throws IOException, InterruptedException {
        List<Job> fresh = jobs.stream()
                .distinct()
                .filter(job -> !samples.containsKey(job))
                .toList();
        fresh.forEach(job -> samples.put(job, new HashMap<>()));
        for (int fork = 0; fork < fresh.stream().mapToInt(Job::forks).max().orElse(0); fork++) {
            runInTurns(fresh, fork);
        }
    }

    /** The samples of a metric; none if the job failed or has not run. */
    public List<Double> samples(Job job, String metric) {
        return failures.containsKey(job)
                ? List.of()
                : samples.getOrDefault(job, Map.of()).getOrDefault(metric, List.of());
    }

    /** For each job that failed, its log and the cause. */
    public List<String> failures() {
        return List.copyOf(failures.values());
    }

    private void runInTurns(List<Job> jobs, int number) throws IOException, InterruptedException {
        Path directory = Files.createTempDirectory(scratch, "jobs");
        Map<Fork, Future<Map<String, List<Double>>>> forks = new LinkedHashMap<>();
        try (Turns turns = new Turns()) {
            for (Job job : jobs) {
                if (number < job.forks()) {
                    List<String> flags = new ArrayList<>(List.of(turns.flag()));
                    if (effort != Effort.SMOKE) {
                        // A smoke run may share the machine, and would hardly move at a low priority.
                        flags.addAll(Jvms.COMPILER_FIRST);
                    }
                    moreFlags.forEach(flag -> flags.add(flag.replace("{job}", job.name())));
                    Fork fork =
                            new Fork(job, effort, flags, directory, logs.resolve(job.name() + "-" + number + ".log"));
                    FutureTask<Map<String, List<Double>>> task = new FutureTask<>(fork);
                    forks.put(fork, task);
                    new Thread(task, job.name()).start();
                    turns.admit(task);
                }
            }
            turns.rotate();
        } catch (SocketTimeoutException hung) {
            // Their forks fail below, and are reported.
            endChildren();
        }
        for (var fork : forks.entrySet()) {
            collect(fork.getKey(), fork.getValue());
        }
        Directories.delete(directory);
    }

    private void collect(Fork fork, Future<Map<String, List<Double>>> task) throws InterruptedException {
        Map<String, List<Double>> metrics = Objects.requireNonNull(samples.get(fork.job()));
        try {
            task.get()
                    .forEach((metric, values) -> metrics.computeIfAbsent(metric, unused -> new ArrayList<>())
                            .addAll(values));
        } catch (ExecutionException failure) {
            failures.put(fork.job(), fork.log() + " (" + failure.getCause() + ")");
        }
    }
}

package io.mirrormap.benchmarks.harness;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** One JVM that runs a job. Calling it gives the samples by metric, or throws; the log has the details. */
record Fork(Job job, Effort effort, List<String> flags, Path directory, Path log)
        implements Callable<Map<String, List<Double>>> {
    static {
        // JMH's lock keeps two of its runs from disturbing each other. Ours take turns.
        System.setProperty("jmh.ignoreLock", "true");
    }

    @Override
    public Map<String, List<Double>> call() throws IOException, InterruptedException, RunnerException {
        return Trial.class.isAssignableFrom(job.code()) ? runTrial() : Map.of(Job.SCORE, runJmh());
    }

    private Map<String, List<Double>> runTrial() throws IOException, InterruptedException {
        List<String> arguments = new ArrayList<>(List.of(job.code().getName(), effort.name(), directory.toString()));
        job.parameters().forEach((name, value) -> arguments.addAll(List.of(name, value)));
        Process trial = new ProcessBuilder(Jvms.command(flags, Jvms.classPath(job), Bench.class, arguments))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        if (trial.waitFor() != 0) {
            throw new IOException(job.name() + " exited with " + trial.exitValue());
        }
        return Files.readAllLines(log, StandardCharsets.ISO_8859_1).stream()
                .filter(line -> line.startsWith(Bench.SAMPLE_PREFIX))
                .map(line -> line.split(" "))
                .collect(Collectors.groupingBy(
                        words -> words[1], Collectors.mapping(words -> Double.valueOf(words[2]), Collectors.toList())));
    }

    private List<Double> runJmh() throws RunnerException {
        Map<String, String> parameters = new HashMap<>(job.parameters());
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(Pattern.quote(job.code().getName() + "." + parameters.remove("method")) + "$")
                .threads(Integer.parseInt(parameters.remove("threads")))
                .param("directory", directory.toString())
                .forks(1)
                .jvmArgs(Jvms.flags().toArray(String[]::new))
                .jvmArgsAppend(flags.toArray(String[]::new))
                .addProfiler(JmhTurns.class)
                .warmupIterations(effort.warmUps())
                .warmupTime(TimeValue.milliseconds(effort.window().toMillis()))
                // Short turns keep the rivals close together in time.
                .measurementIterations(2 * effort.samples())
                .measurementTime(TimeValue.milliseconds(effort.window().toMillis() / 2))
                .timeUnit(TimeUnit.MICROSECONDS)
                .shouldFailOnError(true)
                .output(log.toString());
        parameters.forEach(options::param);
        RunResult result = new Runner(options.build()).runSingle();
        return result.getAggregatedResult().getIterationResults().stream()
                .map(round -> round.getPrimaryResult().getScore())
                .toList();
    }
}

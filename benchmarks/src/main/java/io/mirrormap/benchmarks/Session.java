package io.mirrormap.benchmarks;

import io.mirrormap.benchmarks.cluster.RedisFirstCopy;
import io.mirrormap.benchmarks.cluster.RedisServer;
import io.mirrormap.benchmarks.cluster.RedisStream;
import io.mirrormap.benchmarks.harness.Directories;
import io.mirrormap.benchmarks.harness.Effort;
import io.mirrormap.benchmarks.harness.Job;
import io.mirrormap.benchmarks.harness.Laboratory;
import io.mirrormap.benchmarks.report.Chart;
import io.mirrormap.benchmarks.report.Result;
import io.mirrormap.benchmarks.report.Row;
import io.mirrormap.benchmarks.report.Tables;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** One run of the command: measures the rows in order, prints each as it comes, and writes the tables and the chart. */
final class Session {
    private final Effort effort;
    private final Path scratch;
    private final Path output;
    private final PrintWriter out;
    private final Laboratory laboratory;

    Session(Effort effort, Path scratch, Path output, List<String> flags, PrintWriter out) throws IOException {
        this.effort = effort;
        this.scratch = scratch;
        this.output = output;
        this.out = out;
        laboratory = new Laboratory(effort, scratch, Files.createDirectories(output.resolve("logs")), flags);
    }

    /** Returns whether every wanted job ran to its end. */
    boolean run(List<Group> groups, Predicate<Job> isWanted) throws IOException, InterruptedException {
        long startNs = System.nanoTime();
        StringBuilder tables = new StringBuilder(conditions()).append('\n');
        out.println(conditions());
        out.println("A ratio is MirrorMap's figure over the best rival's, with its 95% interval.");
        Predicate<Job> shouldRun = isWanted.and(canRun());
        List<Result> all = new ArrayList<>();
        for (Group group : groups) {
            out.printf("%n%s%n", group.title());
            List<Result> results = new ArrayList<>();
            for (Row row : group.rows()) {
                for (Row part : row.parts().isEmpty() ? List.of(row) : row.parts()) {
                    laboratory.run(comparedWith(part, groups).stream()
                            .filter(shouldRun)
                            .toList());
                }
                Result result = Result.of(row, source -> laboratory.samples(source.job(), source.metric()));
                out.println(Tables.line(result));
                results.add(result);
            }
            all.addAll(results);
            tables.append("\n### ").append(group.title()).append("\n\n").append(Tables.markdown(results));
            Files.writeString(output.resolve("tables.md"), tables);
            Files.writeString(output.resolve("chart.svg"), Chart.svg(all));
        }
        out.printf(
                "%n%d met, %d missed, %d not measured, in %d s. Tables, chart and logs: %s%n",
                count(all, Result.Verdict.MET),
                count(all, Result.Verdict.MISSED),
                count(all, Result.Verdict.NOT_MEASURED),
                TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startNs),
                output);
        laboratory.failures().forEach(log -> out.println("Failed: see " + log));
        return laboratory.failures().isEmpty();
    }

    /** Ends the measured JVMs and deletes their files. */
    synchronized void cleanUp() {
        Laboratory.endChildren();
        try {
            if (Files.exists(scratch)) {
                Directories.delete(scratch);
            }
        } catch (IOException | UncheckedIOException failure) {
            out.println("Could not delete " + scratch + ": " + failure);
        }
    }

    /** A row's jobs, and those that other rows compare with them: they all have to take turns together. */
    private static Set<Job> comparedWith(Row row, List<Group> groups) {
        Set<Job> jobs = new LinkedHashSet<>(row.jobs());
        groups.stream()
                .flatMap(group -> group.rows().stream())
                .map(Row::jobs)
                .filter(others -> !Collections.disjoint(others, row.jobs()))
                .forEach(jobs::addAll);
        return jobs;
    }

    private Predicate<Job> canRun() {
        if (RedisServer.isInstalled()) {
            return job -> true;
        }
        out.println(
                "redis-server is not on the PATH, so Redis is left out. To add it: sudo apt-get install redis-server, or brew install redis.");
        return job -> job.code() != RedisStream.class && job.code() != RedisFirstCopy.class;
    }

    private String conditions() throws IOException {
        return String.format(
                Locale.ROOT,
                "Form: %s. JDK %s, %s %s, %d cores, files on %s.",
                effort.name().toLowerCase(Locale.ROOT),
                Runtime.version(),
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                Runtime.getRuntime().availableProcessors(),
                Files.getFileStore(scratch).type());
    }

    private static long count(List<Result> results, Result.Verdict verdict) {
        return results.stream().filter(result -> result.verdict() == verdict).count();
    }
}

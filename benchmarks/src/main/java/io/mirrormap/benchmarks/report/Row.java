package io.mirrormap.benchmarks.report;

import io.mirrormap.benchmarks.harness.Job;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One comparison.
 *
 * @param id what the command line selects it by
 * @param rivals the best of these is the ratio's divisor
 * @param forScale shown, but in no ratio
 * @param parts if there are any, the row is the geometric mean of their ratios, and has no sources of its own
 */
public record Row(
        String id,
        String label,
        Unit unit,
        Target target,
        @Nullable Source ours,
        List<Source> rivals,
        List<Source> forScale,
        List<Row> parts) {

    public static Row of(String id, String label, Unit unit, Target target, Source ours, Source... rivals) {
        return new Row(id, label, unit, target, ours, List.of(rivals), List.of(), List.of());
    }

    public static Row geometricMean(String id, String label, Target target, List<Row> parts) {
        return new Row(id, label, parts.get(0).unit(), target, null, List.of(), List.of(), List.copyOf(parts));
    }

    public Row beside(List<Source> others) {
        return new Row(id, label, unit, target, ours, rivals, others, parts);
    }

    public Row aimingAt(Target other) {
        return new Row(id, label, unit, other, ours, rivals, forScale, parts);
    }

    /** The same row with its rivals only shown, for figures that may be zero. */
    public Row withoutRatio() {
        return new Row(id, label, unit, target, ours, List.of(), rivals, parts);
    }

    /** The jobs behind this row's own sources. */
    public List<Job> jobs() {
        return Stream.of(Stream.ofNullable(ours), rivals.stream(), forScale.stream())
                .flatMap(Function.identity())
                .map(Source::job)
                .toList();
    }
}

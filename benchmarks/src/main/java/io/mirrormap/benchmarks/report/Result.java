package io.mirrormap.benchmarks.report;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A row with its figures.
 *
 * @param others the rivals and the products shown for scale, by name; those without samples are left out
 * @param ratio ours over the best rival's; null unless ours and every rival were measured
 */
public record Result(
        Row row,
        @Nullable Estimate ours,
        Map<String, Estimate> others,
        @Nullable Estimate ratio) {

    /** How a row stands against its target. */
    public enum Verdict {
        MET,
        MISSED,
        NO_TARGET,
        NOT_MEASURED
    }

    public static Result of(Row row, Function<Source, List<Double>> samples) {
        Source source = row.ours();
        if (source == null) {
            List<Estimate> ratios = row.parts().stream()
                    .flatMap(part -> Stream.ofNullable(of(part, samples).ratio()))
                    .toList();
            return new Result(
                    row, null, Map.of(), ratios.size() == row.parts().size() ? Estimate.geometricMean(ratios) : null);
        }
        Estimate ours = estimate(List.of(source), samples).get(source.name());
        Map<String, Estimate> others = estimate(row.rivals(), samples);
        Estimate ratio = null;
        if (ours != null && !others.isEmpty() && others.size() == row.rivals().size()) {
            Comparator<Estimate> byValue = Comparator.comparingDouble(Estimate::value);
            ratio = ours.over(
                    Collections.max(others.values(), row.unit().moreIsBetter() ? byValue : byValue.reversed()));
        }
        others.putAll(estimate(row.forScale(), samples));
        return new Result(row, ours, others, ratio);
    }

    public Verdict verdict() {
        Target target = row.target();
        if (isUnderCeiling() || ratio != null && target.isMetByRatio(ratio.value(), row.unit())) {
            return Verdict.MET;
        }
        if (ratio == null && (ours == null || !row.rivals().isEmpty())) {
            return Verdict.NOT_MEASURED;
        }
        return target.equals(Target.NONE) ? Verdict.NO_TARGET : Verdict.MISSED;
    }

    /** Whether the target lies inside the ratio's interval, so that another run may well give the other verdict. */
    boolean isWithinError() {
        Target target = row.target();
        return ratio != null
                && !isUnderCeiling()
                && target.isMetByRatio(ratio.low(), row.unit()) != target.isMetByRatio(ratio.high(), row.unit());
    }

    private boolean isUnderCeiling() {
        return ours != null && ours.value() < row.target().ceiling();
    }

    private static Map<String, Estimate> estimate(List<Source> sources, Function<Source, List<Double>> samples) {
        Map<String, Estimate> estimates = new LinkedHashMap<>();
        for (Source source : sources) {
            List<Double> values = samples.apply(source);
            if (!values.isEmpty()) {
                estimates.put(source.name(), Estimate.of(values));
            }
        }
        return estimates;
    }
}

package io.mirrormap.benchmarks.report;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;

/**
 * A median with its 95% bootstrap interval. The resampled medians are kept and combined one by one, so ratios and
 * means of estimates get their intervals in the same way.
 */
public final class Estimate {
    private static final int RESAMPLES = 2000;

    private final double value;
    private final double[] resampled;
    private final boolean repeated;

    private Estimate(double value, double[] resampled, boolean repeated) {
        this.value = value;
        this.resampled = resampled;
        this.repeated = repeated;
    }

    public static Estimate of(List<Double> samples) {
        // One seed for all, so that rounds which ran side by side are drawn together.
        SplittableRandom random = new SplittableRandom(1);
        double[] resampled = new double[RESAMPLES];
        Arrays.setAll(
                resampled,
                unused -> median(random.ints(samples.size(), 0, samples.size()).mapToDouble(samples::get)));
        return new Estimate(median(samples.stream().mapToDouble(Double::doubleValue)), resampled, samples.size() > 1);
    }

    public static Estimate geometricMean(List<Estimate> estimates) {
        double power = 1.0 / estimates.size();
        Estimate product = estimates.stream()
                .reduce((left, right) -> left.combine(right, (a, b) -> a * b))
                .orElseThrow();
        return product.combine(product, (a, same) -> Math.pow(a, power));
    }

    public Estimate over(Estimate divisor) {
        return combine(divisor, (a, b) -> a / b);
    }

    public double value() {
        return value;
    }

    /** False if a single sample went into this, which says nothing about the error. */
    public boolean hasInterval() {
        return repeated;
    }

    public double low() {
        return percentile(0.025);
    }

    public double high() {
        return percentile(0.975);
    }

    private double percentile(double share) {
        return Arrays.stream(resampled).sorted().toArray()[(int) (share * RESAMPLES)];
    }

    private Estimate combine(Estimate other, DoubleBinaryOperator operator) {
        double[] combined = new double[RESAMPLES];
        Arrays.setAll(combined, i -> operator.applyAsDouble(resampled[i], other.resampled[i]));
        return new Estimate(operator.applyAsDouble(value, other.value), combined, repeated && other.repeated);
    }

    private static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}

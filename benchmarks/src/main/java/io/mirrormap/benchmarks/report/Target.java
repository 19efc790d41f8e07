package io.mirrormap.benchmarks.report;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/**
 * What a row has to reach: either bound is enough, and NaN stands for none.
 *
 * @param ratio ours over the rival's: a least value where more is better, else a greatest
 * @param ceiling a figure of ours to stay under, in the row's unit
 */
public record Target(double ratio, double ceiling) {
    public static final Target NONE = new Target(Double.NaN, Double.NaN);

    /** Nothing per call: the smallest object is 16 bytes, so this allows one in over 300 calls, for timers. */
    public static final Target NO_ALLOCATION = under(0.05);

    public static Target ratio(double ratio) {
        return new Target(ratio, Double.NaN);
    }

    public static Target under(double ceiling) {
        return new Target(Double.NaN, ceiling);
    }

    boolean hasRatio() {
        return !Double.isNaN(ratio);
    }

    boolean isMetByRatio(double measured, Unit unit) {
        return unit.moreIsBetter() ? measured >= ratio : measured <= ratio;
    }

    String describe(Unit unit) {
        List<String> bounds = new ArrayList<>();
        if (hasRatio()) {
            bounds.add((unit.moreIsBetter() ? "≥ " : "≤ ")
                    + BigDecimal.valueOf(ratio).stripTrailingZeros().toPlainString() + "×");
        }
        if (!Double.isNaN(ceiling)) {
            bounds.add("< " + unit.format(ceiling));
        }
        return String.join(" or ", bounds);
    }
}

package io.mirrormap.benchmarks.report;

import java.util.Locale;

/** What a figure counts, and which way is better. */
public enum Unit {
    MILLIONS_PER_SECOND("M/s", true),
    THOUSANDS_PER_SECOND("k/s", true),
    SECONDS("s", false),
    MILLISECONDS("ms", false),
    MICROSECONDS("µs", false),
    BYTES("B", false),
    MEGABYTES("MB", false),
    PERCENT("%", false);

    private final String symbol;
    private final boolean moreIsBetter;

    Unit(String symbol, boolean moreIsBetter) {
        this.symbol = symbol;
        this.moreIsBetter = moreIsBetter;
    }

    boolean moreIsBetter() {
        return moreIsBetter;
    }

    String format(double value) {
        return digits(value) + " " + symbol;
    }

    /** About three significant digits. */
    static String digits(double value) {
        return String.format(Locale.ROOT, value >= 100 ? "%,.0f" : value >= 10 ? "%.1f" : "%.2f", value);
    }
}

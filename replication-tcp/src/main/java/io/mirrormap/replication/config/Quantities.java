package io.mirrormap.replication.config;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Counts, sizes and durations, with their units. */
final class Quantities {
    /** A unit with its spellings. The first spelling is the one printed. */
    private record Unit(long factor, List<String> names) {
        Unit(long factor, String names) {
            this(factor, List.of(names.split(" ", -1)));
        }
    }

    private static final List<Unit> NO_UNITS = List.of(new Unit(1, ""));
    private static final List<Unit> BYTES = List.of(
            new Unit(1L << 40, "TiB Ti T"),
            new Unit(1L << 30, "GiB Gi G"),
            new Unit(1L << 20, "MiB Mi M"),
            new Unit(1_000_000_000_000L, "TB"),
            new Unit(1_000_000_000, "GB"),
            new Unit(1_000_000, "MB"),
            new Unit(1L << 10, "KiB Ki K"),
            new Unit(1_000, "kB"),
            new Unit(1, "B byte bytes "));
    private static final List<Unit> NANOSECONDS = List.of(
            new Unit(86_400_000_000_000L, "d day days"),
            new Unit(3_600_000_000_000L, "h hour hours"),
            new Unit(60_000_000_000L, "m min mins minute minutes"),
            new Unit(1_000_000_000, "s sec secs second seconds"),
            new Unit(1_000_000, "ms millis millisecond milliseconds"),
            new Unit(1_000, "us µs micros microsecond microseconds"),
            new Unit(1, "ns"));

    private static final Pattern NUMBER =
            Pattern.compile("([+-]?\\d[\\d_]{0,30}(?:\\.\\d{1,20})?(?:[eE][+-]?\\d{1,2})?)\\h*(\\p{L}*)");
    private static final Pattern DOT_OR_THOUSANDS = Pattern.compile("[1-9]\\d{0,2}\\.\\d{3}");
    private static final Pattern CAPITAL_M = Pattern.compile("\\P{L}+M");
    private static final Duration LONGEST = Duration.ofDays(36_500);
    private static final String SIZE_FORM = "is not a size; write it like 512, 64KiB or 1.5GB";
    private static final String DURATION_FORM = "is not a duration; give it a unit, like 250ms, 5s, 10m, 2h or 7d";

    static final Syntax<Long> SIZE = new Syntax<>(Quantities::size, bytes -> print(bytes, BYTES));
    static final Syntax<Long> RATE = new Syntax<>(text -> size(text.replaceFirst("/s$", "")), SIZE.printer());
    static final Syntax<Long> COUNT = new Syntax<>(text -> whole(text, 0, Long.MAX_VALUE), String::valueOf);
    static final Syntax<Duration> DURATION = durationFrom(Duration.ZERO);
    static final Syntax<Duration> TIMEOUT = durationFrom(Duration.ofMillis(1));

    private Quantities() {}

    static Syntax<Integer> between(int min, int max) {
        return new Syntax<>(text -> (int) whole(text, min, max), String::valueOf);
    }

    private static Syntax<Duration> durationFrom(Duration min) {
        return new Syntax<>(text -> duration(text, min), Quantities::print);
    }

    private static long whole(String text, long min, long max) {
        String form = "is not a whole number; write it like 50000 or 50_000";
        BigDecimal value = read(text, NO_UNITS, form);
        if (value.stripTrailingZeros().scale() > 0) {
            throw new IllegalArgumentException(form);
        }
        return within(value, min, max, max == Long.MAX_VALUE ? min + " or more" : min + " to " + max);
    }

    private static long size(String text) {
        return within(read(text, BYTES, SIZE_FORM), 0, Long.MAX_VALUE, "0 or more bytes");
    }

    private static Duration duration(String text, Duration min) {
        if (CAPITAL_M.matcher(text).matches()) {
            throw new IllegalArgumentException("could be months or minutes; write days as 30d, or minutes as 30m");
        }
        String range = print(min) + " to " + print(LONGEST);
        BigDecimal nanos = text.equals("0") ? BigDecimal.ZERO : read(text, NANOSECONDS, DURATION_FORM);
        return Duration.ofNanos(within(nanos, min.toNanos(), LONGEST.toNanos(), range));
    }

    private static BigDecimal read(String text, List<Unit> units, String form) {
        Matcher matcher = NUMBER.matcher(text);
        if (!matcher.matches()) {
            throw new IllegalArgumentException(form);
        }
        if (DOT_OR_THOUSANDS.matcher(matcher.group(1)).matches()) {
            throw new IllegalArgumentException(
                    "could have a decimal point or a thousands separator; leave the dot out, or use a smaller unit");
        }
        String spelling = matcher.group(2).toLowerCase(Locale.ROOT);
        Unit unit = units.stream()
                .filter(candidate -> candidate.names().stream().anyMatch(spelling::equalsIgnoreCase))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(form));
        return new BigDecimal(matcher.group(1).replace("_", "")).multiply(BigDecimal.valueOf(unit.factor()));
    }

    private static long within(BigDecimal value, long min, long max, String range) {
        if (value.compareTo(BigDecimal.valueOf(min)) < 0 || value.compareTo(BigDecimal.valueOf(max)) > 0) {
            throw new IllegalArgumentException("is out of range; use " + range);
        }
        return value.setScale(0, RoundingMode.UP).longValueExact();
    }

    private static String print(Duration duration) {
        return duration.abs().compareTo(LONGEST) > 0 ? duration.toDays() + "d" : print(duration.toNanos(), NANOSECONDS);
    }

    private static String print(long value, List<Unit> units) {
        if (value == 0) {
            return "0";
        }
        Unit unit = units.stream()
                .filter(candidate -> value % candidate.factor() == 0)
                .findFirst()
                .orElseThrow();
        return value / unit.factor() + unit.names().get(0);
    }
}

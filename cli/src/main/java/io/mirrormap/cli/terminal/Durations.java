package io.mirrormap.cli.terminal;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads every option of type {@link Duration}: a positive whole number and a unit. */
public final class Durations implements ITypeConverter<Duration> {
    private static final Pattern TEXT = Pattern.compile("0*([1-9][0-9]{0,8}) ?([a-z]+)");
    private static final Map<String, ChronoUnit> UNITS = Map.of(
            "ms", ChronoUnit.MILLIS,
            "s", ChronoUnit.SECONDS,
            "m", ChronoUnit.MINUTES,
            "min", ChronoUnit.MINUTES,
            "h", ChronoUnit.HOURS,
            "d", ChronoUnit.DAYS);

    @Override
    public Duration convert(String text) {
        Matcher parts = TEXT.matcher(text.toLowerCase(Locale.ROOT));
        ChronoUnit unit = parts.matches() ? UNITS.get(parts.group(2)) : null;
        // Other tools read a capital M as months.
        if (unit == null || text.endsWith("M")) {
            throw new TypeConversionException(
                    Text.quoted(text) + " is not a length of time; write it as 500ms, 30s, 5m, 2h or 7d");
        }
        return Duration.of(Long.parseLong(parts.group(1)), unit);
    }
}

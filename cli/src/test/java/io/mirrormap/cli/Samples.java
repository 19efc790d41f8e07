package io.mirrormap.cli;

import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** Awkward values of every built-in codec. */
public final class Samples {
    private Samples() {}

    public record Quote(String venue, double price) {}

    public record Order(
            long id, Integer size, DayOfWeek day, Quote quote, List<Quote> fills, Map<Quote, Set<String>> notes) {}

    public record Sample<T>(Codec<T> codec, List<T> values) {
        @Override
        public String toString() {
            return codec.shape();
        }
    }

    public static Stream<Sample<?>> all() {
        Quote quote = new Quote("LXN", 1.16337);
        ZonedDateTime overlap = ZonedDateTime.parse("2026-10-25T01:30+01:00[Europe/London]");
        return Stream.of(
                of(String.class, "", " a ", "null", "\"\\\n\r\t\0\033[2J", "é€😀", "\ud800", "a\udfff", "\ufeff\u2028"),
                of(byte[].class, new byte[0], new byte[] {0, -1, 10, 13}),
                of(Boolean.class, true, false),
                of(Byte.class, Byte.MIN_VALUE, Byte.MAX_VALUE),
                of(Short.class, Short.MIN_VALUE, Short.MAX_VALUE),
                of(Character.class, 'a', '\0', '7', '\ud800'),
                of(Integer.class, Integer.MIN_VALUE, 0),
                of(Long.class, Long.MIN_VALUE, Long.MAX_VALUE, (1L << 53) + 1),
                of(Float.class, 0.1f, -0f, Float.NaN, Float.MIN_VALUE, Float.MAX_VALUE, Float.NEGATIVE_INFINITY),
                of(Double.class, 0.1, -0.0, Double.NaN, Double.MIN_VALUE, 2e23, Double.POSITIVE_INFINITY),
                of(UUID.class, new UUID(-1, 0)),
                of(BigInteger.class, BigInteger.TEN.pow(2000).negate(), BigInteger.ZERO),
                of(BigDecimal.class, new BigDecimal("1.50"), new BigDecimal("1E+400"), new BigDecimal("0E-9")),
                of(Instant.class, Instant.MIN, Instant.MAX, Instant.EPOCH),
                of(
                        Duration.class,
                        Duration.ofNanos(-1),
                        Duration.ofMillis(-60_500),
                        Duration.ofSeconds(Long.MAX_VALUE)),
                of(Period.class, Period.of(1, -14, 40), Period.ZERO),
                of(LocalDate.class, LocalDate.MIN, LocalDate.MAX),
                of(LocalTime.class, LocalTime.MIDNIGHT, LocalTime.MAX),
                of(LocalDateTime.class, LocalDateTime.MIN, LocalDateTime.MAX),
                of(OffsetTime.class, OffsetTime.MIN, OffsetTime.MAX),
                of(OffsetDateTime.class, OffsetDateTime.MIN, OffsetDateTime.MAX),
                of(ZonedDateTime.class, overlap, overlap.withLaterOffsetAtOverlap()),
                of(ZoneId.class, ZoneId.of("Asia/Tokyo"), ZoneOffset.UTC),
                of(ZoneOffset.class, ZoneOffset.ofTotalSeconds(-3661)),
                of(Year.class, Year.of(-5), Year.of(Year.MAX_VALUE)),
                of(YearMonth.class, YearMonth.of(12_345, 1), YearMonth.of(-1, 12)),
                of(MonthDay.class, MonthDay.of(2, 29)),
                of(DayOfWeek.class, DayOfWeek.MONDAY, DayOfWeek.SUNDAY),
                of(double[].class, new double[0], new double[] {Double.NaN, -0.0}),
                of(String[].class, new String[] {"a", null}, new String[0]),
                of(Quote.class, quote, new Quote(null, Double.NaN)),
                of(
                        Order.class,
                        new Order(1, null, null, null, null, null),
                        new Order(2, 3, DayOfWeek.FRIDAY, quote, Arrays.asList(quote, null), Map.of(quote, Set.of()))),
                new Sample<>(Codecs.setOf(Codecs.of(Long.class)), List.of(Set.of(), Set.of(1L, 2L))),
                new Sample<>(
                        Codecs.mapOf(Codecs.of(String.class), Codecs.of(Long.class)),
                        List.of(Map.of(), Map.of("\ud800", 1L, "", 2L), Collections.singletonMap(null, null))),
                new Sample<>(
                        Codecs.mapOf(Codecs.of(Double.class), Codecs.of(Boolean.class)),
                        List.of(Map.of(0.0, true, -0.0, false))),
                new Sample<>(Codecs.javaSerialization(ArrayList.class), List.of(new ArrayList<>(List.of("a")))));
    }

    @SafeVarargs
    private static <T> Sample<T> of(Class<T> type, T... values) {
        return new Sample<>(Codecs.of(type), List.of(values));
    }
}

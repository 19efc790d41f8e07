package io.mirrormap.codec;

import io.mirrormap.codec.shape.Scalar;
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
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** A value of every built-in kind, with the shape and bytes that files already hold for it. */
final class Samples {
    record Pinned(Class<?> type, Object value, String shape, String hex) {
        @Override
        public String toString() {
            return shape;
        }
    }

    enum Side {
        BUY,
        SELL {}
    }

    record Quote(String venue, double bid) {}

    record Primitives(boolean z, byte b, short s, char c, int i, long l, float f, double d) {}

    record Order(Quote quote, Side side, Long size, List<String> tags, Set<Integer> ids, Map<String, Quote> legs) {}

    record Empty() {}

    private static final LocalDate DATE = LocalDate.of(2024, 10, 27);
    private static final LocalTime TIME = LocalTime.of(1, 30);
    private static final ZoneOffset PLUS_ONE = ZoneOffset.ofHours(1);
    private static final String DATE_HEX = "e80700000a1b";
    private static final String TIME_HEX = "00f01449e9040000";
    private static final String QUOTE = "record(venue:string,bid:float64)";

    private Samples() {}

    static List<Pinned> pinned() {
        return List.of(
                pin(true, "boolean", "01"),
                pin((byte) -2, "int8", "fe"),
                pin((short) 0x0102, "int16", "0201"),
                pin('€', "char", "ac20"),
                pin(0x01020304, "int32", "04030201"),
                pin(0x0102030405060708L, "int64", "0807060504030201"),
                pin(1.5f, "float32", "0000c03f"),
                pin(1.5, "float64", "000000000000f83f"),
                pin(new MutableLong(1), "int64", "0100000000000000"),
                pin(new MutableDouble(1.5), "float64", "000000000000f83f"),
                pin("aé€😀" + (char) 0xD800, "string", "61 c3a9 e282ac f09f9880 eda080"),
                pin(new byte[] {1, 2}, "bytes", "0102"),
                pin(new UUID(1, 2), "uuid", "0100000000000000 0200000000000000"),
                pin(BigInteger.valueOf(128), "bigint", "0080"),
                pin(new BigDecimal("-1.50"), "decimal", "02000000 ff6a"),
                pin(Instant.ofEpochSecond(1, 2), "instant", "0100000000000000 02000000"),
                pin(Duration.ofNanos(-1), "duration", "ffffffffffffffff ffc99a3b"),
                pin(Period.of(1, 2, 3), "period", "01000000 02000000 03000000"),
                pin(DATE, "date", DATE_HEX),
                pin(TIME, "time", TIME_HEX),
                pin(DATE.atTime(TIME), "datetime", DATE_HEX + TIME_HEX),
                pin(TIME.atOffset(PLUS_ONE), "offsettime", TIME_HEX + "100e0000"),
                pin(DATE.atTime(TIME).atOffset(PLUS_ONE), "offsetdatetime", DATE_HEX + TIME_HEX + "100e0000"),
                pin(DATE.atTime(TIME).atZone(ZoneId.of("GB")), "zoneddatetime", DATE_HEX + TIME_HEX + "100e0000 4742"),
                new Pinned(ZoneId.class, ZoneId.of("GB"), "zone", "4742"),
                pin(PLUS_ONE, "offset", "100e0000"),
                pin(Year.of(2024), "year", "e8070000"),
                pin(YearMonth.of(2024, 10), "yearmonth", "e8070000 0a"),
                pin(MonthDay.of(2, 29), "monthday", "021d"),
                new Pinned(Side.class, Side.SELL, "enum(BUY,SELL)", "01"),
                pin(DayOfWeek.SUNDAY, "enum(MONDAY,TUESDAY,WEDNESDAY,THURSDAY,FRIDAY,SATURDAY,SUNDAY)", "06"),
                pin(new boolean[] {true, false}, "array(boolean)", "0100"),
                pin(new short[] {1, 2}, "array(int16)", "0100 0200"),
                pin(new char[] {'a'}, "array(char)", "6100"),
                pin(new int[] {1, 2}, "array(int32)", "01000000 02000000"),
                pin(new long[] {1}, "array(int64)", "0100000000000000"),
                pin(new float[] {1.5f}, "array(float32)", "0000c03f"),
                pin(new double[] {1.5}, "array(float64)", "000000000000f83f"),
                pin(new String[] {"a", null, ""}, "list(string)", "03 0261 00 01"),
                pin(new int[][] {{1}}, "list(array(int32))", "01 0501000000"),
                pin(new Empty(), "record()", "00"),
                pin(new Quote("LXN", 1.5), QUOTE, "02 044c584e 000000000000f83f"),
                pin(
                        new Primitives(true, (byte) 2, (short) 3, 'a', 5, 6, 1.5f, 1.5),
                        "record(z:boolean,b:int8,s:int16,c:char,i:int32,l:int64,f:float32,d:float64)",
                        "08 01 02 0300 6100 05000000 0600000000000000 0000c03f 000000000000f83f"),
                pin(
                        new Order(
                                new Quote(null, 0),
                                Side.SELL,
                                7L,
                                Arrays.asList("a", null),
                                new LinkedHashSet<>(List.of(2, 1)),
                                Map.of("k", new Quote("", 0))),
                        "record(quote:" + QUOTE + ",side:enum(BUY,SELL),size:int64?,tags:list(string),"
                                + "ids:set(int32),legs:map(string," + QUOTE + "))",
                        "06 0b02000000000000000000 0201 090700000000000000 0502026100 0c0205020000000501000000"
                                + " 0f01026b0b02010000000000000000"));
    }

    static List<?> extremes(Scalar scalar) {
        ZonedDateTime repeatedHour = DATE.atTime(TIME).atZone(ZoneId.of("Europe/London"));
        return switch (scalar) {
            case BOOLEAN -> List.of(true, false);
            case BYTE -> List.of(Byte.MIN_VALUE, Byte.MAX_VALUE);
            case SHORT -> List.of(Short.MIN_VALUE, Short.MAX_VALUE);
            case CHAR -> List.of(Character.MIN_VALUE, Character.MAX_VALUE, Character.MIN_SURROGATE);
            case INT -> List.of(Integer.MIN_VALUE, Integer.MAX_VALUE);
            case LONG -> List.of(Long.MIN_VALUE, Long.MAX_VALUE);
            case FLOAT -> List.of(-0.0f, Float.NaN, Float.MIN_VALUE, Float.MAX_VALUE, Float.NEGATIVE_INFINITY);
            case DOUBLE -> List.of(-0.0, Double.NaN, Double.MIN_VALUE, Double.MAX_VALUE, Double.POSITIVE_INFINITY);
            case STRING -> List.of("", "\0", String.valueOf((char) 0xFFFD));
            case BYTES -> List.of(new byte[0], new byte[] {-1, 0});
            case UUID -> List.of(new UUID(-1, Long.MIN_VALUE));
            case BIG_INTEGER -> List.of(BigInteger.ZERO, BigInteger.TEN.pow(500).negate());
            case DECIMAL -> List.of(new BigDecimal("0.00"), new BigDecimal("1E+400"), new BigDecimal("1.10"));
            case INSTANT -> List.of(Instant.MIN, Instant.MAX);
            case DURATION -> List.of(Duration.ofSeconds(Long.MAX_VALUE, 999_999_999), Duration.ofMillis(-500));
            case PERIOD -> List.of(Period.ZERO, Period.of(Integer.MIN_VALUE, 14, Integer.MAX_VALUE));
            case LOCAL_DATE -> List.of(LocalDate.MIN, LocalDate.MAX);
            case LOCAL_TIME -> List.of(LocalTime.MIN, LocalTime.MAX);
            case LOCAL_DATE_TIME -> List.of(LocalDateTime.MIN, LocalDateTime.MAX);
            case OFFSET_TIME -> List.of(OffsetTime.MIN, OffsetTime.MAX);
            case OFFSET_DATE_TIME -> List.of(OffsetDateTime.MIN, OffsetDateTime.MAX);
            case ZONED_DATE_TIME ->
                List.of(
                        repeatedHour,
                        repeatedHour.withLaterOffsetAtOverlap(),
                        LocalDateTime.MAX.atZone(ZoneOffset.UTC),
                        LocalDateTime.MIN.atZone(PLUS_ONE));
            case ZONE_ID -> List.of(ZoneId.of("UTC"), ZoneOffset.UTC, ZoneId.of("GMT+02:00"));
            case ZONE_OFFSET -> List.of(ZoneOffset.MIN, ZoneOffset.ofTotalSeconds(1));
            case YEAR -> List.of(Year.of(Year.MIN_VALUE), Year.of(5), Year.of(Year.MAX_VALUE));
            case YEAR_MONTH -> List.of(YearMonth.of(Year.MIN_VALUE, 1), YearMonth.of(Year.MAX_VALUE, 12));
            case MONTH_DAY -> List.of(MonthDay.of(12, 31));
        };
    }

    private static Pinned pin(Object value, String shape, String hex) {
        return new Pinned(value.getClass(), value, shape, hex);
    }
}

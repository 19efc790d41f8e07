package io.mirrormap.codec.shape;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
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
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.Locale;
import java.util.regex.Pattern;

/** The shapes that have no parts, each with a text form that loses nothing, for tools. */
public enum Scalar implements Shape {
    BOOLEAN("boolean", Boolean.class, 1),
    BYTE("int8", Byte.class, 1),
    SHORT("int16", Short.class, 2),
    CHAR("char", Character.class, 2),
    INT("int32", Integer.class, 4),
    LONG("int64", Long.class, 8),
    FLOAT("float32", Float.class, 4),
    DOUBLE("float64", Double.class, 8),
    STRING("string", String.class, 0),
    BYTES("bytes", byte[].class, 0),
    UUID("uuid", java.util.UUID.class, 0),
    BIG_INTEGER("bigint", BigInteger.class, 0),
    DECIMAL("decimal", BigDecimal.class, 0),
    INSTANT("instant", Instant.class, 0),
    DURATION("duration", Duration.class, 0),
    PERIOD("period", Period.class, 0),
    LOCAL_DATE("date", LocalDate.class, 0),
    LOCAL_TIME("time", LocalTime.class, 0),
    LOCAL_DATE_TIME("datetime", LocalDateTime.class, 0),
    OFFSET_TIME("offsettime", OffsetTime.class, 0),
    OFFSET_DATE_TIME("offsetdatetime", OffsetDateTime.class, 0),
    ZONED_DATE_TIME("zoneddatetime", ZonedDateTime.class, 0),
    ZONE_ID("zone", ZoneId.class, 0),
    ZONE_OFFSET("offset", ZoneOffset.class, 0),
    YEAR("year", Year.class, 0),
    YEAR_MONTH("yearmonth", YearMonth.class, 0),
    MONTH_DAY("monthday", MonthDay.class, 0);

    // The JDK's parsers also take "1-2-3-4-5" for a UUID, and "5d" or "5f" for a number.
    private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Pattern FLOATING_TEXT =
            Pattern.compile("NaN|[+-]?(Infinity|(\\d++\\.?+\\d*+|\\.\\d++)([eE][+-]?\\d++)?)");
    private static final Pattern NOT_ZERO = Pattern.compile("[+-]?[0.]*+[1-9]");

    // YearMonth.toString omits the plus sign that YearMonth.parse demands after the year 9999.
    private static final DateTimeFormatter YEAR_MONTH_TEXT = DateTimeFormatter.ofPattern("uuuu-MM", Locale.ROOT);

    private final String text;
    private final Class<?> type;
    private final int primitiveBytes;

    Scalar(String text, Class<?> type, int primitiveBytes) {
        this.text = text;
        this.type = type;
        this.primitiveBytes = primitiveBytes;
    }

    @Override
    public String text() {
        return text;
    }

    /** Returns the class of this shape's values; for a primitive, its box. */
    public Class<?> type() {
        return type;
    }

    /** Says whether Java has a primitive type of this shape. */
    public boolean isPrimitive() {
        return primitiveBytes > 0;
    }

    /** Returns the size of a primitive, and 0 for any other shape. */
    public int primitiveBytes() {
        return primitiveBytes;
    }

    /** Says whether the values are {@link Number}s. */
    public boolean isNumber() {
        return Number.class.isAssignableFrom(type);
    }

    /** Returns the text that {@link #parse} turns into an equal value. Bytes are in Base64, times in ISO 8601. */
    public String format(Object value) {
        return switch (this) {
            case BYTES -> Base64.getEncoder().encodeToString((byte[]) value);
            case YEAR_MONTH -> YEAR_MONTH_TEXT.format((YearMonth) value);
            default -> value.toString();
        };
    }

    /**
     * Reads a value from text.
     *
     * @throws IllegalArgumentException if the text is not a value of this shape
     */
    public Object parse(String value) {
        try {
            return convert(value);
        } catch (IllegalArgumentException | DateTimeException | ArithmeticException e) {
            throw new IllegalArgumentException(
                    "\"" + Shapes.excerpt(value) + "\" is not a value of type " + text + "; " + hint(), e);
        }
    }

    private Object convert(String value) {
        return switch (this) {
            case BOOLEAN ->
                Boolean.valueOf(require(value, value.equalsIgnoreCase("true") || value.equalsIgnoreCase("false")));
            case BYTE -> Byte.valueOf(value);
            case SHORT -> Short.valueOf(value);
            case CHAR -> require(value, value.length() == 1).charAt(0);
            case INT -> Integer.valueOf(value);
            case LONG -> Long.valueOf(value);
            case FLOAT -> inRange(value, Float.valueOf(value));
            case DOUBLE -> inRange(value, Double.valueOf(value));
            case STRING -> value;
            case BYTES -> Base64.getDecoder().decode(value);
            case UUID ->
                java.util.UUID.fromString(
                        require(value, UUID_TEXT.matcher(value).matches()));
            case BIG_INTEGER -> new BigInteger(value);
            case DECIMAL -> new BigDecimal(value);
            case INSTANT -> Instant.parse(value);
            case DURATION -> Duration.parse(value);
            case PERIOD -> Period.parse(value);
            case LOCAL_DATE -> LocalDate.parse(value);
            case LOCAL_TIME -> LocalTime.parse(value);
            case LOCAL_DATE_TIME -> LocalDateTime.parse(value);
            case OFFSET_TIME -> OffsetTime.parse(value);
            case OFFSET_DATE_TIME -> OffsetDateTime.parse(value);
            case ZONED_DATE_TIME -> ZonedDateTime.parse(value);
            case ZONE_ID -> ZoneId.of(value);
            case ZONE_OFFSET -> ZoneOffset.of(value);
            case YEAR -> Year.of(Integer.parseInt(value));
            case YEAR_MONTH -> YearMonth.parse(value, YEAR_MONTH_TEXT);
            case MONTH_DAY -> MonthDay.parse(value);
        };
    }

    private String hint() {
        return switch (this) {
            case BOOLEAN -> "write true or false";
            case BYTE, SHORT, INT, LONG -> "write a whole number that fits in " + 8 * primitiveBytes + " bits";
            case BIG_INTEGER, YEAR -> "write a whole number";
            case FLOAT, DOUBLE -> "write a number in its range, such as -1.25 or 3e8";
            case DECIMAL -> "write a number such as -1.25 or 3e8";
            case CHAR -> "write one character";
            case BYTES -> "write it in Base64";
            case UUID -> "write hexadecimal digits in groups of 8-4-4-4-12";
            case ZONE_ID -> "write a zone such as Europe/London";
            default -> "write it in ISO 8601, as " + type.getSimpleName() + ".toString does";
        };
    }

    private static Number inRange(String value, Number number) {
        boolean overflowed = Double.isInfinite(number.doubleValue()) && !value.endsWith("Infinity");
        boolean underflowed =
                number.doubleValue() == 0 && NOT_ZERO.matcher(value).lookingAt();
        require(
                value,
                !overflowed && !underflowed && FLOATING_TEXT.matcher(value).matches());
        return number;
    }

    private static String require(String value, boolean valid) {
        if (!valid) {
            throw new IllegalArgumentException("malformed or out of range");
        }
        return value;
    }
}

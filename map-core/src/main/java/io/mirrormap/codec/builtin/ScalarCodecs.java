package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.MutableDouble;
import io.mirrormap.codec.MutableLong;
import io.mirrormap.codec.builtin.ScalarCodec.Composed;
import io.mirrormap.codec.shape.Scalar;
import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.math.BigInteger;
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
import java.time.temporal.ChronoField;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The byte layout of every scalar. */
final class ScalarCodecs {
    private ScalarCodecs() {}

    /** Returns null if the type is not a scalar. A primitive gets the codec of its box. */
    static @Nullable ScalarCodec<?> find(Class<?> type) {
        Class<?> boxed = MethodType.methodType(type).wrap().returnType();
        for (Scalar scalar : Scalar.values()) {
            if (scalar.type() == boxed) {
                return of(scalar);
            }
        }
        if (type == CharSequence.class) {
            return new ScalarCodec.OfCharSequence();
        } else if (type == StringBuilder.class) {
            return new ScalarCodec.OfStringBuilder();
        } else if (type == MutableLong.class) {
            return new ScalarCodec.OfMutableLong();
        }
        return type == MutableDouble.class ? new ScalarCodec.OfMutableDouble() : null;
    }

    static ScalarCodec<?> of(Scalar scalar) {
        return switch (scalar) {
            case BOOLEAN -> new Composed<>(scalar, Boolean.class, ByteSink::writeBoolean, ByteSource::readBoolean);
            case BYTE -> new Composed<>(scalar, Byte.class, ByteSink::writeByte, ByteSource::readByte);
            case SHORT -> new Composed<>(scalar, Short.class, ByteSink::writeShort, ByteSource::readShort);
            case CHAR -> new Composed<>(scalar, Character.class, ByteSink::writeChar, ByteSource::readChar);
            case INT -> new ScalarCodec.OfInteger();
            case LONG -> new ScalarCodec.OfLong();
            case FLOAT -> new Composed<>(scalar, Float.class, ByteSink::writeFloat, ByteSource::readFloat);
            case DOUBLE -> new ScalarCodec.OfDouble();
            case STRING -> new ScalarCodec.OfString();
            case BYTES -> new ScalarCodec.OfBytes();
            case UUID ->
                new Composed<>(
                        scalar, UUID.class, ScalarCodecs::writeUuid, in -> new UUID(in.readLong(), in.readLong()));
            case BIG_INTEGER ->
                new Composed<>(scalar, BigInteger.class, ScalarCodecs::writeBigInteger, ScalarCodecs::readBigInteger);
            case DECIMAL ->
                new Composed<>(scalar, BigDecimal.class, ScalarCodecs::writeDecimal, ScalarCodecs::readDecimal);
            case INSTANT ->
                new Composed<>(
                        scalar,
                        Instant.class,
                        ScalarCodecs::writeInstant,
                        in -> Instant.ofEpochSecond(in.readLong(), readNanos(in)));
            case DURATION ->
                new Composed<>(
                        scalar,
                        Duration.class,
                        ScalarCodecs::writeDuration,
                        in -> Duration.ofSeconds(in.readLong(), readNanos(in)));
            case PERIOD ->
                new Composed<>(
                        scalar,
                        Period.class,
                        ScalarCodecs::writePeriod,
                        in -> Period.of(in.readInt(), in.readInt(), in.readInt()));
            case LOCAL_DATE -> new Composed<>(scalar, LocalDate.class, ScalarCodecs::writeDate, ScalarCodecs::readDate);
            case LOCAL_TIME -> new Composed<>(scalar, LocalTime.class, ScalarCodecs::writeTime, ScalarCodecs::readTime);
            case LOCAL_DATE_TIME ->
                new Composed<>(scalar, LocalDateTime.class, ScalarCodecs::writeDateTime, ScalarCodecs::readDateTime);
            case OFFSET_TIME ->
                new Composed<>(
                        scalar,
                        OffsetTime.class,
                        ScalarCodecs::writeOffsetTime,
                        in -> OffsetTime.of(readTime(in), readOffset(in)));
            case OFFSET_DATE_TIME ->
                new Composed<>(
                        scalar,
                        OffsetDateTime.class,
                        ScalarCodecs::writeOffsetDateTime,
                        in -> OffsetDateTime.of(readDateTime(in), readOffset(in)));
            case ZONED_DATE_TIME ->
                new Composed<>(
                        scalar, ZonedDateTime.class, ScalarCodecs::writeZonedDateTime, ScalarCodecs::readZonedDateTime);
            case ZONE_ID ->
                new Composed<>(
                        scalar, ZoneId.class, (out, zone) -> out.writeText(zone.getId()), ScalarCodecs::readZone);
            case ZONE_OFFSET ->
                new Composed<>(scalar, ZoneOffset.class, ScalarCodecs::writeOffset, ScalarCodecs::readOffset);
            case YEAR ->
                new Composed<>(
                        scalar, Year.class, (out, year) -> out.writeInt(year.getValue()), in -> Year.of(in.readInt()));
            case YEAR_MONTH ->
                new Composed<>(
                        scalar,
                        YearMonth.class,
                        ScalarCodecs::writeYearMonth,
                        in -> YearMonth.of(in.readInt(), in.readByte()));
            case MONTH_DAY ->
                new Composed<>(
                        scalar,
                        MonthDay.class,
                        ScalarCodecs::writeMonthDay,
                        in -> MonthDay.of(in.readByte(), in.readByte()));
        };
    }

    private static void writeUuid(ByteSink out, UUID uuid) {
        out.writeLong(uuid.getMostSignificantBits());
        out.writeLong(uuid.getLeastSignificantBits());
    }

    private static void writeBigInteger(ByteSink out, BigInteger number) {
        out.writeBytes(number.toByteArray());
    }

    private static BigInteger readBigInteger(ByteSource in) {
        int length = in.remaining();
        if (length == 0) {
            throw new NumberFormatException("no digits");
        }
        BigInteger number = new BigInteger(in.array(), in.position(), length);
        in.skip(length);
        return number;
    }

    private static void writeDecimal(ByteSink out, BigDecimal number) {
        out.writeInt(number.scale());
        writeBigInteger(out, number.unscaledValue());
    }

    private static BigDecimal readDecimal(ByteSource in) {
        int scale = in.readInt();
        return new BigDecimal(readBigInteger(in), scale);
    }

    private static void writeInstant(ByteSink out, Instant instant) {
        out.writeLong(instant.getEpochSecond());
        out.writeInt(instant.getNano());
    }

    private static void writeDuration(ByteSink out, Duration duration) {
        out.writeLong(duration.getSeconds());
        out.writeInt(duration.getNano());
    }

    private static int readNanos(ByteSource in) {
        return ChronoField.NANO_OF_SECOND.checkValidIntValue(in.readInt());
    }

    private static void writePeriod(ByteSink out, Period period) {
        out.writeInt(period.getYears());
        out.writeInt(period.getMonths());
        out.writeInt(period.getDays());
    }

    private static void writeDate(ByteSink out, LocalDate date) {
        out.writeInt(date.getYear());
        out.writeByte((byte) date.getMonthValue());
        out.writeByte((byte) date.getDayOfMonth());
    }

    private static LocalDate readDate(ByteSource in) {
        return LocalDate.of(in.readInt(), in.readByte(), in.readByte());
    }

    private static void writeTime(ByteSink out, LocalTime time) {
        out.writeLong(time.toNanoOfDay());
    }

    private static LocalTime readTime(ByteSource in) {
        return LocalTime.ofNanoOfDay(in.readLong());
    }

    private static void writeDateTime(ByteSink out, LocalDateTime dateTime) {
        writeDate(out, dateTime.toLocalDate());
        writeTime(out, dateTime.toLocalTime());
    }

    private static LocalDateTime readDateTime(ByteSource in) {
        return LocalDateTime.of(readDate(in), readTime(in));
    }

    private static void writeOffset(ByteSink out, ZoneOffset offset) {
        out.writeInt(offset.getTotalSeconds());
    }

    private static ZoneOffset readOffset(ByteSource in) {
        return ZoneOffset.ofTotalSeconds(in.readInt());
    }

    private static void writeOffsetTime(ByteSink out, OffsetTime time) {
        writeTime(out, time.toLocalTime());
        writeOffset(out, time.getOffset());
    }

    private static void writeOffsetDateTime(ByteSink out, OffsetDateTime dateTime) {
        writeDateTime(out, dateTime.toLocalDateTime());
        writeOffset(out, dateTime.getOffset());
    }

    private static void writeZonedDateTime(ByteSink out, ZonedDateTime dateTime) {
        writeDateTime(out, dateTime.toLocalDateTime());
        writeOffset(out, dateTime.getOffset());
        out.writeText(dateTime.getZone().getId());
    }

    /** Keeps the instant when the reader's rules for the zone differ from the writer's. */
    private static ZonedDateTime readZonedDateTime(ByteSource in) {
        return ZonedDateTime.ofInstant(readDateTime(in), readOffset(in), readZone(in));
    }

    private static ZoneId readZone(ByteSource in) {
        return ZoneId.of(in.readText(in.remaining()));
    }

    private static void writeYearMonth(ByteSink out, YearMonth month) {
        out.writeInt(month.getYear());
        out.writeByte((byte) month.getMonthValue());
    }

    private static void writeMonthDay(ByteSink out, MonthDay day) {
        out.writeByte((byte) day.getMonthValue());
        out.writeByte((byte) day.getDayOfMonth());
    }
}

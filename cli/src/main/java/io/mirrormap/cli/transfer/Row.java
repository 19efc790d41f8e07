package io.mirrormap.cli.transfer;

import io.mirrormap.cli.terminal.Text;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** An entry on its way into a map: its stored bytes, and when it expires in epoch microseconds, or 0 for never. */
@SuppressWarnings("ArrayRecordComponent") // rows are never compared
record Row(byte[] key, byte[] value, long expiry) {
    static final String KEY = "key";
    static final String VALUE = "value";
    static final String EXPIRES = "expires";

    private static final long MICROS_PER_SECOND = 1_000_000;
    private static final long NANOS_PER_MICRO = 1000;
    private static final Pattern DATE_AND_SPACE = Pattern.compile("^(\\d{4}-\\d\\d-\\d\\d) (?=\\d\\d:)");

    static String formatExpiry(long expiry) {
        return Instant.EPOCH.plus(expiry, ChronoUnit.MICROS).toString();
    }

    static long parseExpiry(String text) {
        try {
            Instant time = Instant.parse(withIsoSeparator(text.strip()));
            long micros = Math.multiplyExact(time.getEpochSecond(), MICROS_PER_SECOND);
            // 0 means never, so the epoch and all before it become the moment just after.
            return Math.max(1, Math.addExact(micros, time.getNano() / NANOS_PER_MICRO));
        } catch (DateTimeException | ArithmeticException e) {
            throw new IllegalArgumentException(
                    EXPIRES + ": " + Text.quoted(text) + " is not a time; write it as 2030-01-31T12:00:00Z", e);
        }
    }

    /** Spreadsheets and databases put a space where ISO 8601 has a T. */
    static String withIsoSeparator(String text) {
        return DATE_AND_SPACE.matcher(text).replaceFirst("$1T");
    }

    /** Reads one part of a row, and names that part in any complaint. */
    static <T> T part(String name, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
    }
}

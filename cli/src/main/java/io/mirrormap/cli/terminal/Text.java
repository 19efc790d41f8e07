package io.mirrormap.cli.terminal;

import java.time.Duration;
import java.util.Locale;

/** Numbers and users' text as a person reads them, the same in every locale. */
public final class Text {
    /** What the JVM puts in an argument for bytes that it cannot decode. */
    public static final char REPLACEMENT = 0xfffd;

    private static final int EXCERPT_CHARS = 60;
    private static final String[] BYTE_UNITS = {"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};

    private Text() {}

    /** Escapes whatever would move a terminal's cursor, start another line or reverse the text around it. */
    public static String printable(String text) {
        StringBuilder result = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            switch (c) {
                case '\n' -> result.append("\\n");
                case '\r' -> result.append("\\r");
                case '\t' -> result.append("\\t");
                default -> {
                    if (isUnsafe(c)) {
                        result.append(String.format(Locale.ROOT, "\\u%04x", c));
                    } else {
                        result.appendCodePoint(c);
                    }
                }
            }
        });
        return result.toString();
    }

    /** Whether a character acts on a terminal instead of showing on it. */
    public static boolean isUnsafe(int c) {
        return Character.isISOControl(c)
                || Character.getType(c) == Character.SURROGATE
                || (c >= 0x2028 && c <= 0x202e)
                || (c >= 0x2066 && c <= 0x2069);
    }

    /** The start of a user's text, in quotes, for a message. */
    public static String quoted(String text) {
        return '"' + printable(text.length() > EXCERPT_CHARS ? text.substring(0, EXCERPT_CHARS) + "..." : text) + '"';
    }

    /** A constant in plain words: {@code CATCHING_UP} is {@code catching up}. */
    public static String words(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    /** A count such as {@code 1,250,000}. */
    public static String count(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    /** A count with its noun, such as {@code 1 entry} or {@code 2 entries}. */
    public static String count(long count, String one, String many) {
        return count(count) + " " + (count == 1 ? one : many);
    }

    /** A count of entries. */
    public static String entries(long count) {
        return count(count, "entry", "entries");
    }

    /** A size such as {@code 3.2 MiB}. */
    public static String bytes(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int unit = (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10;
        return String.format(Locale.ROOT, "%.1f %s", (double) bytes / (1L << (10 * unit)), BYTE_UNITS[unit - 1]);
    }

    /** A length of time in its most natural unit, such as {@code 12 ms} or {@code 3 min}. */
    public static String duration(Duration duration) {
        long ms = duration.toMillis();
        if (ms < 1000) {
            return ms + " ms";
        }
        if (duration.toMinutes() < 2) {
            return String.format(Locale.ROOT, "%.1f s", ms / 1000.0);
        }
        if (duration.toHours() < 2) {
            return duration.toMinutes() + " min";
        }
        return duration.toDays() < 2 ? duration.toHours() + " h" : duration.toDays() + " days";
    }
}

package io.mirrormap.codec.builtin;

import io.mirrormap.codec.Codec;

/** The bytes of ASCII text as words, straight from its string, so that a short key needs no buffer. */
public final class ShortText {
    private static final long NOT_ASCII = 0xFF80_FF80_FF80_FF80L;

    private ShortText() {}

    /** Returns whether a codec writes a {@code String} as its text and nothing else. */
    public static boolean isWrittenBy(Codec<?> codec) {
        return codec instanceof ScalarCodec.OfString || codec instanceof ScalarCodec.OfCharSequence;
    }

    /** Returns whether a text has 1 to 16 characters. */
    public static boolean fits(String text) {
        return !text.isEmpty() && text.length() <= 2 * Long.BYTES;
    }

    /** Returns whether the words of a text that fits are its bytes; if not, they mean nothing. */
    public static boolean isAscii(long first, long second) {
        return (first | second) >= 0;
    }

    /** Returns the first 8 bytes, padded with zeros. */
    public static long first(String text) {
        return text.length() >= Long.BYTES ? eight(text, 0) : few(text);
    }

    /** Returns the other bytes, padded with zeros. */
    public static long second(String text) {
        int rest = text.length() - Long.BYTES;
        return rest > 0 ? eight(text, rest) >> -rest * Byte.SIZE : 0;
    }

    private static long eight(String text, int from) {
        long even = four(text, from);
        long odd = four(text, from + 1);
        return ((even | odd) & NOT_ASCII) == 0 ? even | odd << Byte.SIZE : -1;
    }

    private static long four(String text, int from) {
        return text.charAt(from)
                | (long) text.charAt(from + 2) << 16
                | (long) text.charAt(from + 4) << 32
                | (long) text.charAt(from + 6) << 48;
    }

    private static long few(String text) {
        long word = 0;
        int bits = 0;
        for (int i = text.length() - 1; i >= 0; i--) {
            word = word << Byte.SIZE | text.charAt(i);
            bits |= text.charAt(i);
        }
        return bits < 0x80 ? word : -1;
    }
}

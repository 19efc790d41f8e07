package io.mirrormap.codec;

import java.nio.charset.StandardCharsets;

/**
 * UTF-8 in which a lone surrogate takes three bytes like any other character of its range, known as WTF-8. The JDK's
 * encoder would write {@code ?} for it, which loses text and makes different keys collide.
 */
final class Wtf8 {
    private static final char REPLACEMENT = 0xFFFD;

    private Wtf8() {}

    static boolean isAscii(String text) {
        int bits = 0;
        for (int i = 0; i < text.length(); i++) {
            bits |= text.charAt(i);
        }
        return bits < 0x80;
    }

    static long lengthBytes(CharSequence text) {
        int chars = text.length();
        long bytes = chars;
        for (int i = 0; i < chars; i++) {
            char c = text.charAt(i);
            if (c >= 0x800) {
                bytes += 2;
                if (startsPair(text, i)) {
                    i++;
                }
            } else if (c >= 0x80) {
                bytes++;
            }
        }
        return bytes;
    }

    /** Writes {@link #lengthBytes} bytes from {@code offset} on. */
    static void encode(CharSequence text, byte[] to, int offset) {
        int at = offset;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < 0x80) {
                to[at++] = (byte) c;
            } else if (c < 0x800) {
                to[at++] = (byte) (0xC0 | (c >> 6));
                to[at++] = continuation(c);
            } else if (startsPair(text, i)) {
                int codePoint = Character.toCodePoint(c, text.charAt(++i));
                to[at++] = (byte) (0xF0 | (codePoint >> 18));
                to[at++] = continuation(codePoint >> 12);
                to[at++] = continuation(codePoint >> 6);
                to[at++] = continuation(codePoint);
            } else {
                to[at++] = (byte) (0xE0 | (c >> 12));
                to[at++] = continuation(c >> 6);
                to[at++] = continuation(c);
            }
        }
    }

    static String decode(byte[] from, int offset, int length) {
        // The JDK's decoder is vectorised, and marks all that it cannot read. Searching a Latin-1 string for the mark
        // returns at once.
        String text = new String(from, offset, length, StandardCharsets.UTF_8);
        if (text.indexOf(REPLACEMENT) < 0) {
            return text;
        }
        StringBuilder exact = new StringBuilder(text.length());
        decode(from, offset, length, exact);
        return exact.toString();
    }

    static void decode(byte[] from, int offset, int length, StringBuilder to) {
        int end = offset + length;
        int at = offset;
        int afterHighSurrogate = -1;
        while (at < end) {
            byte lead = from[at];
            if (lead >= 0) {
                to.append((char) lead);
                at++;
                continue;
            }
            int size = Integer.numberOfLeadingZeros(~lead << 24);
            int codePoint = size <= end - at ? codePoint(from, at, size) : -1;
            boolean surrogate = codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
            boolean low = surrogate && codePoint >= Character.MIN_LOW_SURROGATE;
            // A pair has one spelling, in four bytes.
            if (codePoint < 0 || (low && at == afterHighSurrogate)) {
                throw new DecodeException("the text is not UTF-8 at byte " + (at - offset));
            }
            to.appendCodePoint(codePoint);
            at += size;
            if (surrogate && !low) {
                afterHighSurrogate = at;
            }
        }
    }

    /** Returns -1 unless the bytes are the shortest spelling of a code point. */
    private static int codePoint(byte[] from, int at, int size) {
        if (size < 2 || size > 4) {
            return -1;
        }
        int codePoint = from[at] & (0x7F >> size);
        for (int i = 1; i < size; i++) {
            if ((from[at + i] & 0xC0) != 0x80) {
                return -1;
            }
            codePoint = (codePoint << 6) | (from[at + i] & 0x3F);
        }
        int least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
        return codePoint >= least && codePoint <= Character.MAX_CODE_POINT ? codePoint : -1;
    }

    private static boolean startsPair(CharSequence text, int index) {
        return Character.isHighSurrogate(text.charAt(index))
                && index + 1 < text.length()
                && Character.isLowSurrogate(text.charAt(index + 1));
    }

    private static byte continuation(int bits) {
        return (byte) (0x80 | (bits & 0x3F));
    }
}

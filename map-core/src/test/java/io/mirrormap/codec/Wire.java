package io.mirrormap.codec;

import java.util.Arrays;
import java.util.HexFormat;

/** Runs a codec at an offset inside a larger array, as a map does. */
final class Wire {
    private static final int MARGIN = 3;

    private Wire() {}

    static <T> byte[] encode(Codec<T> codec, T value) {
        ByteSink out = new ByteSink(0);
        out.reset(MARGIN, Integer.MAX_VALUE);
        codec.encode(value, out);
        return Arrays.copyOfRange(out.array(), MARGIN, out.position());
    }

    static <T> String hex(Codec<T> codec, T value) {
        return HexFormat.of().formatHex(encode(codec, value));
    }

    static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    static ByteSource source(byte[] bytes) {
        byte[] padded = new byte[bytes.length + 2 * MARGIN];
        Arrays.fill(padded, (byte) 0x81);
        System.arraycopy(bytes, 0, padded, MARGIN, bytes.length);
        return new ByteSource().wrap(padded, MARGIN, bytes.length);
    }

    static <T> T decode(Codec<T> codec, byte[] bytes) {
        return codec.decode(source(bytes), null);
    }

    static <T> T roundTrip(Codec<T> codec, T value) {
        return decode(codec, encode(codec, value));
    }

    @SuppressWarnings("unchecked")
    static Codec<Object> untyped(Class<?> type) {
        return (Codec<Object>) Codecs.of(type);
    }
}

package io.mirrormap.replication.protocol;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A received frame whose checksum is right. Reading past its end is a {@link ProtocolException}. Reused. */
final class Frame {
    private byte[] bytes = {};
    private FrameType type = FrameType.PING;
    private int map;
    private int position;
    private int end;

    void wrap(byte[] source, int start, int length) {
        bytes = source;
        type = FrameType.of(source[start + Wire.TYPE_OFFSET] & 0xff);
        map = (source[start + Wire.MAP_OFFSET] & 0xff) | (source[start + Wire.MAP_OFFSET + 1] & 0xff) << 8;
        position = start + Wire.HEADER_BYTES;
        end = start + length;
    }

    FrameType type() {
        return type;
    }

    /** The sender's number for the map that this frame is about. */
    int map() {
        return map;
    }

    byte[] array() {
        return bytes;
    }

    int remaining() {
        return end - position;
    }

    /** Passes over some bytes and returns where they start in {@link #array}. */
    int take(int length) {
        if (length < 0 || length > remaining()) {
            throw new ProtocolException("a " + type + " frame is cut short");
        }
        position += length;
        return position - length;
    }

    int getByte() {
        return bytes[take(1)] & 0xff;
    }

    int getInt() {
        return Wire.getInt(bytes, take(Integer.BYTES));
    }

    long getLong() {
        return Wire.getLong(bytes, take(Long.BYTES));
    }

    String getText() {
        int length = getInt();
        return new String(bytes, take(length), length, StandardCharsets.UTF_8);
    }

    /** The constant that a code from the wire stands for. */
    static <E extends Enum<E>> E choose(E[] constants, int code) {
        if (code >= constants.length) {
            throw new ProtocolException("unknown code " + code + " among " + Arrays.toString(constants));
        }
        return constants[code];
    }
}

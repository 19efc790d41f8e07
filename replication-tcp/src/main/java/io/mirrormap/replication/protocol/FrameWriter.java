package io.mirrormap.replication.protocol;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Builds frames in a buffer that grows as needed, and hands them to a link. */
final class FrameWriter {
    private static final int INITIAL_BYTES = 512;

    private final CRC32C checksum = new CRC32C();
    private byte[] bytes = new byte[INITIAL_BYTES];
    private ByteBuffer view = ByteBuffer.wrap(bytes);
    private int written;
    private int position;
    private int frameStart;

    FrameWriter begin(FrameType type) {
        return begin(type, 0);
    }

    FrameWriter begin(FrameType type, int map) {
        frameStart = position;
        return putLong(0).putByte(type.code()).putByte(map).putByte(map >>> 8);
    }

    void end() {
        int length = position - frameStart;
        checksum.reset();
        checksum.update(bytes, frameStart + Wire.TYPE_OFFSET, length - Wire.TYPE_OFFSET);
        Wire.putInt(bytes, frameStart, Wire.lengthWord(length));
        Wire.putInt(bytes, frameStart + Wire.CHECKSUM_OFFSET, (int) checksum.getValue());
        frameStart = position;
    }

    /** Takes back a frame that was begun and not ended. */
    void cancel() {
        position = frameStart;
    }

    FrameWriter putByte(int value) {
        int at = reserve(1);
        bytes[at] = (byte) value;
        return this;
    }

    FrameWriter putInt(int value) {
        int at = reserve(Integer.BYTES);
        Wire.putInt(bytes, at, value);
        return this;
    }

    FrameWriter putLong(long value) {
        int at = reserve(Long.BYTES);
        Wire.putLong(bytes, at, value);
        return this;
    }

    FrameWriter putBytes(byte[] source, int offset, int length) {
        int at = reserve(length);
        System.arraycopy(source, offset, bytes, at, length);
        return this;
    }

    FrameWriter putText(String text) {
        byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
        return putInt(utf8.length).putBytes(utf8, 0, utf8.length);
    }

    /** Makes room and returns where it starts in {@link #array}, which may be a new one. */
    int reserve(int length) {
        int at = position;
        if (length > bytes.length - at) {
            replace(Arrays.copyOf(bytes, Math.max(at + length, bytes.length + bytes.length / 2)));
        }
        position = at + length;
        return at;
    }

    byte[] array() {
        return bytes;
    }

    int position() {
        return position;
    }

    /** The bytes that the link has not taken yet. */
    int pending() {
        return position - written;
    }

    /** Offers the finished frames to the link, and returns how many bytes it took. */
    int writeTo(Link link) throws IOException {
        link.write(view.limit(position).position(written));
        int taken = view.position() - written;
        written += taken;
        if (written >= position - written) {
            System.arraycopy(bytes, written, bytes, 0, position - written);
            position -= written;
            frameStart = position;
            written = 0;
        }
        return taken;
    }

    /** Moves every frame to the end of another writer. */
    void moveTo(FrameWriter target) {
        target.putBytes(bytes, 0, position);
        target.frameStart = target.position;
        position = 0;
        frameStart = 0;
    }

    /** Gives back the memory that a burst needed. */
    void shrink() {
        if (position == 0 && bytes.length > INITIAL_BYTES) {
            replace(new byte[INITIAL_BYTES]);
        }
    }

    private void replace(byte[] replacement) {
        bytes = replacement;
        view = ByteBuffer.wrap(replacement);
    }
}

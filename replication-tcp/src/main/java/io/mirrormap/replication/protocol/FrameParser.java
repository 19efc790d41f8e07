package io.mirrormap.replication.protocol;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Cuts a link's bytes into checked frames. Its buffer never outgrows the longest frame that is allowed. */
final class FrameParser {
    private static final int INITIAL_BYTES = 512;

    private final CRC32C checksum = new CRC32C();
    private final Frame frame = new Frame();
    private byte[] bytes = new byte[INITIAL_BYTES];
    private ByteBuffer view = ByteBuffer.wrap(bytes);
    private int maxFrameBytes = Wire.MAX_HELLO_BYTES;
    private int readAheadBytes = INITIAL_BYTES;
    private int start;
    private int end;
    private boolean filled;

    /** Lifts the limits that hold for a stranger. */
    void trust(int readAheadBytes) {
        this.maxFrameBytes = Wire.MAX_FRAME_BYTES;
        this.readAheadBytes = readAheadBytes;
    }

    /** Reads once, after {@link #next} has returned null. Returns the count, or -1 at the end of the stream. */
    int readFrom(Link link) throws IOException {
        makeRoom();
        int count = link.read(view.limit(bytes.length).position(end));
        end = view.position();
        filled = end == bytes.length;
        return count;
    }

    /** The next whole frame, valid until the next call, or null if more bytes are needed. */
    @Nullable
    Frame next() {
        for (int length = wholeFrameLength(); length > 0; length = wholeFrameLength()) {
            int at = start;
            start += length;
            if ((bytes[at + Wire.TYPE_OFFSET] & 0xff) < Wire.FIRST_OPTIONAL_TYPE) {
                frame.wrap(bytes, at, length);
                return frame;
            }
        }
        return null;
    }

    /** Checks the frame at the start of the buffer. Returns 0 if it is not all there. */
    private int wholeFrameLength() {
        if (end - start < Integer.BYTES) {
            return 0;
        }
        int word = Wire.getInt(bytes, start);
        int length = word & Wire.LENGTH_MASK;
        if (word != Wire.lengthWord(length) || length < Wire.HEADER_BYTES || length > maxFrameBytes) {
            throw new ProtocolException("a frame has an impossible length; it may not be a MirrorMap node");
        }
        if (end - start < length) {
            return 0;
        }
        checksum.reset();
        checksum.update(bytes, start + Wire.TYPE_OFFSET, length - Wire.TYPE_OFFSET);
        if ((int) checksum.getValue() != Wire.getInt(bytes, start + Wire.CHECKSUM_OFFSET)) {
            throw new ProtocolException("a frame has a bad checksum");
        }
        return length;
    }

    /** Gives back the memory that a burst needed. */
    void shrink() {
        if (start == end && bytes.length > INITIAL_BYTES) {
            moveInto(new byte[INITIAL_BYTES]);
            filled = false;
        }
    }

    int capacity() {
        return bytes.length;
    }

    private void makeRoom() {
        int needed = end - start >= Integer.BYTES ? Wire.getInt(bytes, start) & Wire.LENGTH_MASK : 0;
        if (filled) {
            needed = Math.max(needed, Math.min(readAheadBytes, bytes.length * 4));
        }
        if (needed > bytes.length) {
            moveInto(new byte[needed]);
        } else if (start > 0) {
            moveInto(bytes);
        }
    }

    private void moveInto(byte[] target) {
        System.arraycopy(bytes, start, target, 0, end - start);
        end -= start;
        start = 0;
        if (target != bytes) {
            bytes = target;
            view = ByteBuffer.wrap(target);
        }
    }
}

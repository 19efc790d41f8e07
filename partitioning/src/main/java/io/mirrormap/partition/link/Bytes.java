package io.mirrormap.partition.link;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import org.jspecify.annotations.Nullable;

/** A byte array inside a message: its length plus one, or 0 for null, then the bytes. */
public final class Bytes {
    private Bytes() {}

    public static void write(ByteSink out, byte @Nullable [] bytes) {
        out.writeCount(bytes == null ? 0 : bytes.length + 1);
        if (bytes != null) {
            out.writeBytes(bytes);
        }
    }

    public static byte @Nullable [] read(ByteSource in) {
        int count = in.readCount();
        return count == 0 ? null : in.readBytes(count - 1);
    }
}

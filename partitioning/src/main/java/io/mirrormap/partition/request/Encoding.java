package io.mirrormap.partition.request;

import io.mirrormap.MirrorMapException;
import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.shape.Shapes;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns keys or values into the bytes of a request and back. Thread-safe. */
record Encoding<T>(Codec<T> codec, String what, int maxBytes) {
    private static final int MAX_KEY_BYTES = (128 << 10) - 1;

    /** Less than a mirrored map's: a value passes through the heap, and holds up the heartbeats behind it. */
    private static final int MAX_VALUE_BYTES = 16 << 20;

    static <K> Encoding<K> ofKeys(Codec<K> codec) {
        if (!codec.isCanonical()) {
            throw new IllegalArgumentException(codec.shape() + " cannot be a key: equal keys might encode differently");
        }
        return new Encoding<>(codec, "key", MAX_KEY_BYTES);
    }

    static <V> Encoding<V> ofValues(Codec<V> codec) {
        return new Encoding<>(codec, "value", MAX_VALUE_BYTES);
    }

    byte[] encode(T object) {
        Objects.requireNonNull(object, what);
        ByteSink out = new ByteSink(128);
        out.reset(0, maxBytes);
        try {
            codec.encode(object, out);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "cannot store this " + what + " in a partitioned map: " + e.getMessage(), e);
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    /** False for an object of another type, which no entry can equal. */
    boolean accepts(Object object) {
        return Shapes.accepts(codec, Objects.requireNonNull(object, what));
    }

    T decode(byte[] bytes, @Nullable T reuse) {
        return codec.decode(new ByteSource().wrap(bytes, 0, bytes.length), reuse);
    }

    @Nullable
    T decodeOrNull(byte @Nullable [] bytes) {
        return bytes == null ? null : decode(bytes, null);
    }

    /** Refuses to rewrite a value from which this codec would drop fields that a newer one added. */
    void requireWhole(byte[] bytes) {
        if (Shapes.losesFields(codec, new ByteSource().wrap(bytes, 0, bytes.length))) {
            throw new MirrorMapException("this entry has fields that " + codec.shape()
                    + " lacks, and rewriting it would drop them; use the newer record class");
        }
    }
}

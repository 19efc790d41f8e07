package io.mirrormap.codec;

import org.jspecify.annotations.Nullable;

/**
 * Turns values of one type into bytes and back.
 *
 * <p>A codec is called by many threads at once, so it must be thread-safe. It never runs under a lock of the map, and
 * must not keep the sink or source that it is given.
 *
 * @param <T> the type of the keys or values
 */
public interface Codec<T> {
    /**
     * Names the byte format. A map's file keeps this text and refuses a codec with another, so choose a name that
     * outlives your classes, such as {@code "acme-point-1"}, and change it when the bytes change. A codec that gives the
     * shape of a built-in codec promises the same bytes as that codec.
     *
     * @return the same text on every call: not empty, and at most 16 KiB in UTF-8
     */
    String shape();

    /**
     * Appends a value's bytes. The map records where they end, so the last thing written needs no length.
     *
     * @param value the value to write
     * @param out where to write it
     */
    void encode(T value, ByteSink out);

    /**
     * Reads a value.
     *
     * @param in exactly the bytes that {@link #encode} wrote
     * @param reuse an object that the codec may fill and return instead of a new one, or null
     * @return the value, which does not refer to the source's array
     * @throws DecodeException if the bytes are not a value of this codec
     */
    T decode(ByteSource in, @Nullable T reuse);

    /**
     * Says whether equal values always encode to the same bytes, and different values to different bytes. A map finds
     * keys by their bytes, so only such a codec can be used for keys.
     *
     * @return false unless overridden
     */
    default boolean isCanonical() {
        return false;
    }
}

package io.mirrormap.codec;

import io.mirrormap.codec.builtin.BuiltInCodecs;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The built-in codecs. All are thread-safe, and none stores a class name unless it is {@link #javaSerialization}. */
public final class Codecs {
    private Codecs() {}

    /**
     * Returns the codec of a type, which is one of:
     *
     * <ul>
     *   <li>{@code String}, {@code CharSequence} or {@code StringBuilder}, which are stored alike;
     *   <li>a primitive or its box, {@link MutableLong} or {@link MutableDouble};
     *   <li>{@code UUID}, {@code BigInteger}, {@code BigDecimal}, a value of {@code java.time} or an enum;
     *   <li>an array of any type here, such as {@code byte[]};
     *   <li>a record whose fields are of these types, or lists, sets and maps of them. Fields may be null.
     * </ul>
     *
     * @throws IllegalArgumentException if the type has no built-in codec; the message names the field at fault
     */
    public static <T> Codec<T> of(Class<T> type) {
        return BuiltInCodecs.of(type);
    }

    /**
     * Returns the codec of a type whose equal values always have the same bytes.
     *
     * @throws IllegalArgumentException if the type has no built-in codec, holds a set or a map, or is a record with an
     *     {@code equals} of its own
     */
    public static <T> Codec<T> forKey(Class<T> type) {
        return BuiltInCodecs.forKey(type);
    }

    /** Returns a codec of lists, which may hold nulls. It decodes to a new {@code ArrayList}. */
    public static <E> Codec<List<E>> listOf(Codec<E> element) {
        return BuiltInCodecs.listOf(element);
    }

    /** Returns a codec of sets, for values only. It decodes to a new {@code LinkedHashSet} in the order written. */
    public static <E> Codec<Set<E>> setOf(Codec<E> element) {
        return BuiltInCodecs.setOf(element);
    }

    /** Returns a codec of maps, for values only. It decodes to a new {@code LinkedHashMap} in the order written. */
    public static <K, V> Codec<Map<K, V>> mapOf(Codec<K> key, Codec<V> value) {
        return BuiltInCodecs.mapOf(key, value);
    }

    /**
     * Returns a codec that uses Java serialization, for values only. It is slow, its bytes name classes, and reading
     * them runs those classes' code: use it only if you trust all who can write to the map, peers included. The JVM's
     * {@code jdk.serialFilter} applies.
     */
    public static <T extends Serializable> Codec<T> javaSerialization(Class<T> type) {
        return BuiltInCodecs.javaSerialization(type);
    }
}

package io.mirrormap.codec.builtin;

import io.mirrormap.codec.Codec;
import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The way into this package for {@link io.mirrormap.codec.Codecs}, which documents each method. */
public final class BuiltInCodecs {
    private BuiltInCodecs() {}

    /** Returns the codec of a value type. */
    public static <T> Codec<T> of(Class<T> type) {
        return checked(TypeResolver.resolve(type, false));
    }

    /** Returns the codec of a key type. */
    public static <T> Codec<T> forKey(Class<T> type) {
        return checked(TypeResolver.resolve(type, true));
    }

    /** Returns a codec of lists. */
    public static <E> Codec<List<E>> listOf(Codec<E> element) {
        return checked(new CollectionCodec(new Shape.ListOf(treeOf(element)), cast(element)));
    }

    /** Returns a codec of sets. */
    public static <E> Codec<Set<E>> setOf(Codec<E> element) {
        return checked(new CollectionCodec(new Shape.SetOf(treeOf(element)), cast(element)));
    }

    /** Returns a codec of maps. */
    public static <K, V> Codec<Map<K, V>> mapOf(Codec<K> key, Codec<V> value) {
        return checked(new MapCodec(new Shape.MapOf(treeOf(key), treeOf(value)), cast(key), cast(value)));
    }

    /** Returns a codec that uses Java serialization. */
    public static <T extends Serializable> Codec<T> javaSerialization(Class<T> type) {
        return new SerializationCodec<>(type);
    }

    @SuppressWarnings("unchecked") // Each caller has chosen the codec by the type that it casts to.
    static <T> Codec<T> cast(Codec<?> codec) {
        return (Codec<T>) codec;
    }

    private static Shape treeOf(Codec<?> codec) {
        return Shapes.parse(codec.shape());
    }

    /** A shape that does not read back could be neither shown by tools nor evolved. */
    private static <T> Codec<T> checked(BuiltIn<?> codec) {
        String shape = Shapes.of(codec);
        if (!Shapes.parse(shape).equals(codec.tree())) {
            throw new IllegalArgumentException("a file cannot describe the shape " + Shapes.excerpt(shape)
                    + "; nest it at most " + Shapes.MAX_DEPTH + " deep, and give each of your own codecs a shape");
        }
        return cast(codec);
    }
}

package io.mirrormap.codec.builtin;

import io.mirrormap.codec.Codec;
import io.mirrormap.codec.shape.Shape;

/**
 * A codec that knows its shape as a tree, and its values' type.
 *
 * @param <T> the type of the values
 */
public interface BuiltIn<T> extends Codec<T> {
    /** Returns the shape. */
    Shape tree();

    /** Says whether {@link #encode} takes this object. */
    boolean accepts(Object value);

    @Override
    default String shape() {
        return tree().text();
    }
}

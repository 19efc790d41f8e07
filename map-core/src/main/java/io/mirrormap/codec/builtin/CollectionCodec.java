package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.DecodeException;
import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A list or a set: the number of elements, then each as a nested value, in the order of iteration. */
record CollectionCodec(Shape tree, Codec<Object> element) implements BuiltIn<Collection<?>> {
    /** Every element takes a byte at least, which bounds what a damaged count can make us allocate. */
    static int readSize(ByteSource in) {
        int size = in.readCount();
        if (size > in.remaining()) {
            throw new DecodeException(size + " elements cannot fit in the " + in.remaining() + " bytes that are left");
        }
        return size;
    }

    /** A count that differs from what follows it would store a value that nobody can read. */
    static void requireUnchanged(int size, int written) {
        if (size != written) {
            throw new ConcurrentModificationException("a collection changed while it was being stored; store a copy");
        }
    }

    @Override
    public void encode(Collection<?> values, ByteSink out) {
        int size = values.size();
        out.writeCount(size);
        int written = 0;
        for (Object value : values) {
            out.writeNested(element, value);
            written++;
        }
        requireUnchanged(size, written);
    }

    @Override
    public Collection<?> decode(ByteSource in, @Nullable Collection<?> reuse) {
        int size = readSize(in);
        Collection<@Nullable Object> values = isList() ? new ArrayList<>(size) : new LinkedHashSet<>();
        for (int i = 0; i < size; i++) {
            values.add(in.readNested(element));
        }
        ScalarCodec.requireEnd(in);
        return values;
    }

    @Override
    public boolean accepts(Object value) {
        if (!(isList() ? value instanceof List : value instanceof Set)) {
            return false;
        }
        for (Object item : (Collection<?>) value) {
            if (item != null && !Shapes.accepts(element, item)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean isCanonical() {
        return isList() && element.isCanonical();
    }

    private boolean isList() {
        return tree instanceof Shape.ListOf;
    }
}

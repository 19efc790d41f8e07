package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.shape.Shape;
import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/** An array of objects, in the bytes of a list. */
record ObjectArrayCodec(Shape tree, Class<?> type, Codec<Object> element) implements BuiltIn<Object> {
    @Override
    public void encode(Object array, ByteSink out) {
        Object[] values = (Object[]) array;
        out.writeCount(values.length);
        for (Object value : values) {
            out.writeNested(element, value);
        }
    }

    @Override
    public Object decode(ByteSource in, @Nullable Object reuse) {
        @Nullable Object[] values = (Object[]) Array.newInstance(type.componentType(), CollectionCodec.readSize(in));
        for (int i = 0; i < values.length; i++) {
            values[i] = in.readNested(element);
        }
        ScalarCodec.requireEnd(in);
        return values;
    }

    @Override
    public boolean accepts(Object value) {
        return type.isInstance(value);
    }

    @Override
    public boolean isCanonical() {
        return element.isCanonical();
    }
}

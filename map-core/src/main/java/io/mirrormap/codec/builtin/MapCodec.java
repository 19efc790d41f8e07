package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.DecodeException;
import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A map: the number of entries, then each key and value as nested values, in the order of iteration. */
record MapCodec(Shape tree, Codec<Object> key, Codec<Object> value) implements BuiltIn<Map<?, ?>> {
    @Override
    public void encode(Map<?, ?> map, ByteSink out) {
        int size = map.size();
        out.writeCount(size);
        int written = 0;
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            out.writeNested(key, entry.getKey());
            out.writeNested(value, entry.getValue());
            written++;
        }
        CollectionCodec.requireUnchanged(size, written);
    }

    @Override
    public Map<?, ?> decode(ByteSource in, @Nullable Map<?, ?> reuse) {
        Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
        int size = CollectionCodec.readSize(in);
        for (int i = 0; i < size; i++) {
            map.put(in.readNested(key), in.readNested(value));
        }
        if (map.size() != size) {
            throw new DecodeException(
                    "keys of a stored map read as equal, so one's value would pass for another's; if their record has gained fields, read it with the newer record");
        }
        ScalarCodec.requireEnd(in);
        return map;
    }

    @Override
    public boolean accepts(Object object) {
        return object instanceof Map<?, ?> map
                && map.keySet().stream().allMatch(item -> item == null || Shapes.accepts(key, item))
                && map.values().stream().allMatch(item -> item == null || Shapes.accepts(value, item));
    }
}

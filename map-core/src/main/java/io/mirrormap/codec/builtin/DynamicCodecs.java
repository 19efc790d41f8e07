package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.DecodeException;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Codecs built from a shape alone, for tools. {@link Shapes#dynamic} lists the values that they use. */
public final class DynamicCodecs {
    private DynamicCodecs() {}

    /** Returns a codec with the same bytes as the class that the shape was taken from. */
    public static Codec<Object> of(Shape shape) {
        if (shape instanceof Scalar scalar) {
            return checking(shape, scalar.type(), ScalarCodecs.of(scalar));
        } else if (shape instanceof Shape.EnumOf constants) {
            return ofEnum(constants);
        } else if (shape instanceof Shape.ListOf list) {
            return checking(shape, Collection.class, new CollectionCodec(shape, of(list.element())));
        } else if (shape instanceof Shape.SetOf set) {
            return checking(shape, Collection.class, new CollectionCodec(shape, of(set.element())));
        } else if (shape instanceof Shape.MapOf map) {
            return checking(shape, Map.class, new MapCodec(shape, of(map.key()), of(map.value())));
        } else if (shape instanceof Shape.ArrayOf array) {
            return ofArray(array);
        } else if (shape instanceof Shape.RecordOf record) {
            return ofRecord(record);
        }
        return checking(shape, byte[].class, ScalarCodecs.of(Scalar.BYTES));
    }

    private static Codec<Object> checking(Shape shape, Class<?> type, Codec<?> typed) {
        Codec<Object> codec = BuiltInCodecs.cast(typed);
        return new Dynamic(shape, type, codec.isCanonical(), codec::encode, in -> codec.decode(in, null));
    }

    private static Codec<Object> ofEnum(Shape.EnumOf shape) {
        BiConsumer<Object, ByteSink> writer = (name, out) -> {
            int ordinal = shape.constants().indexOf((String) name);
            if (ordinal < 0) {
                throw new IllegalArgumentException("\"" + Shapes.excerpt((String) name) + "\" is not one of "
                        + Shapes.excerpt(String.join(", ", shape.constants())));
            }
            out.writeCount(ordinal);
        };
        return new Dynamic(shape, String.class, true, writer, in -> EnumCodec.read(in, shape.constants()));
    }

    private static Codec<Object> ofArray(Shape.ArrayOf shape) {
        Codec<Object> element = of(shape.element());
        BiConsumer<Object, ByteSink> writer =
                (values, out) -> ((Collection<?>) values).forEach(value -> element.encode(notNull(value), out));
        return new Dynamic(shape, Collection.class, true, writer, in -> {
            List<Object> values = new ArrayList<>();
            while (in.remaining() > 0) {
                values.add(readPrimitive(shape.element(), element, in));
            }
            return values;
        });
    }

    private static Codec<Object> ofRecord(Shape.RecordOf shape) {
        Map<String, DynamicField> fields = new LinkedHashMap<>();
        shape.fields().forEach(field -> fields.put(field.name(), new DynamicField(field, of(field.shape()))));
        return new Dynamic(
                shape,
                Map.class,
                fields.values().stream().allMatch(field -> field.codec().isCanonical()),
                (values, out) -> writeRecord(fields, (Map<?, ?>) values, out),
                in -> readRecord(fields, in));
    }

    private static void writeRecord(Map<String, DynamicField> fields, Map<?, ?> values, ByteSink out) {
        for (Object name : values.keySet()) {
            if (!(name instanceof String text && fields.containsKey(text))) {
                throw new IllegalArgumentException("there is no field \"" + Shapes.excerpt(String.valueOf(name))
                        + "\"; the fields are " + Shapes.excerpt(String.join(", ", fields.keySet())));
            }
        }
        out.writeCount(fields.size());
        fields.forEach((name, field) -> {
            try {
                field.write(values, out);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException("field " + Shapes.excerpt(name) + ": " + e.getMessage(), e);
            }
        });
    }

    private static Object readRecord(Map<String, DynamicField> fields, ByteSource in) {
        int storedFields = in.readCount();
        if (storedFields > fields.size()) {
            throw new DecodeException("the value has " + storedFields + " fields, and its shape describes only "
                    + fields.size() + "; open the map once with the record that wrote it");
        }
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        fields.forEach((name, field) -> values.put(name, field.read(values.size() < storedFields ? in : zeros())));
        ScalarCodec.requireEnd(in);
        return values;
    }

    /** Bytes that read as null or zero, whatever the field's type. */
    private static ByteSource zeros() {
        return new ByteSource().wrap(new byte[Long.BYTES], 0, Long.BYTES);
    }

    private static Object readPrimitive(Scalar scalar, Codec<Object> codec, ByteSource in) {
        int from = in.position();
        in.skip(scalar.primitiveBytes());
        return codec.decode(new ByteSource().wrap(in.array(), from, scalar.primitiveBytes()), null);
    }

    private static Object notNull(@Nullable Object primitive) {
        if (primitive == null) {
            throw new IllegalArgumentException("a primitive cannot be null");
        }
        return primitive;
    }

    private record DynamicField(Shape.Field field, Codec<Object> codec) {
        void write(Map<?, ?> values, ByteSink out) {
            if (field.primitive()) {
                codec.encode(notNull(values.containsKey(field.name()) ? values.get(field.name()) : read(zeros())), out);
            } else {
                out.writeNested(codec, values.get(field.name()));
            }
        }

        @Nullable
        Object read(ByteSource in) {
            return field.primitive() ? readPrimitive((Scalar) field.shape(), codec, in) : in.readNested(codec);
        }
    }

    private record Dynamic(
            Shape tree,
            Class<?> type,
            boolean isCanonical,
            BiConsumer<Object, ByteSink> writer,
            Function<ByteSource, Object> reader)
            implements BuiltIn<Object> {
        @Override
        public boolean accepts(Object value) {
            return type.isInstance(value);
        }

        @Override
        public void encode(Object value, ByteSink out) {
            if (!accepts(value)) {
                throw new IllegalArgumentException(
                        "a value of type " + Shapes.excerpt(shape()) + " must be a " + type.getSimpleName()
                                + ", and this is a " + value.getClass().getSimpleName());
            }
            writer.accept(value, out);
        }

        @Override
        public Object decode(ByteSource in, @Nullable Object reuse) {
            return reader.apply(in);
        }
    }
}

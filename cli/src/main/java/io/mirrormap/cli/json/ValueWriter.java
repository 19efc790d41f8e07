package io.mirrormap.cli.json;

import com.fasterxml.jackson.core.JsonGenerator;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Values to JSON. {@link ValueReader} is the way back. */
final class ValueWriter {
    private static final Set<String> NOT_JSON_NUMBERS = Set.of("NaN", "Infinity", "-Infinity");

    private ValueWriter() {}

    static void write(JsonGenerator json, Shape shape, @Nullable Object value) throws IOException {
        if (value == null) {
            json.writeNull();
        } else if (shape instanceof Shape.RecordOf record) {
            json.writeStartObject();
            for (Shape.Field field : record.fields()) {
                json.writeFieldName(field.name());
                write(json, field.shape(), ((Map<?, ?>) value).get(field.name()));
            }
            json.writeEndObject();
        } else if (shape instanceof Shape.MapOf map) {
            writeMap(json, map, (Map<?, ?>) value);
        } else if (ValueFormat.hasParts(shape)) {
            json.writeStartArray();
            for (Object element : (Collection<?>) value) {
                write(json, elementOf(shape), element);
            }
            json.writeEndArray();
        } else if (value instanceof Boolean truth) {
            json.writeBoolean(truth);
        } else {
            String text = bare(shape, value);
            if (value instanceof Number && !NOT_JSON_NUMBERS.contains(text)) {
                json.writeNumber(text);
            } else {
                json.writeString(text);
            }
        }
    }

    /** The text of a value that has no parts. */
    static String bare(Shape shape, Object value) {
        if (shape instanceof Scalar scalar) {
            return scalar.format(value);
        }
        return shape instanceof Shape.EnumOf ? (String) value : Scalar.BYTES.format(value);
    }

    static Shape elementOf(Shape collection) {
        if (collection instanceof Shape.ListOf list) {
            return list.element();
        }
        return collection instanceof Shape.SetOf set ? set.element() : ((Shape.ArrayOf) collection).element();
    }

    /** Jackson takes an unpaired surrogate in a string, but not in a name. */
    private static boolean canBeName(@Nullable Object key) {
        return key != null
                && !(key instanceof byte[])
                && key.toString().codePoints().noneMatch(c -> Character.getType(c) == Character.SURROGATE);
    }

    /** An object where JSON's names can stand for the keys, and else an array of pairs. */
    private static void writeMap(JsonGenerator json, Shape.MapOf shape, Map<?, ?> map) throws IOException {
        if (!ValueFormat.hasParts(shape.key()) && map.keySet().stream().allMatch(ValueWriter::canBeName)) {
            json.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                json.writeFieldName(bare(shape.key(), entry.getKey()));
                write(json, shape.value(), entry.getValue());
            }
            json.writeEndObject();
            return;
        }
        json.writeStartArray();
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            json.writeStartArray();
            write(json, shape.key(), entry.getKey());
            write(json, shape.value(), entry.getValue());
            json.writeEndArray();
        }
        json.writeEndArray();
    }
}

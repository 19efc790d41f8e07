package io.mirrormap.cli.json;

import io.mirrormap.cli.terminal.Text;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON to values. It takes all that {@link ValueWriter} writes, and numbers and booleans in quotes as well. */
final class ValueReader {
    private ValueReader() {}

    static Object readPresent(Shape shape, @Nullable Object json) {
        if (json == null) {
            throw mismatch(shape, "null");
        }
        if (shape instanceof Shape.RecordOf record && json instanceof Map<?, ?> members) {
            return readRecord(record, members);
        }
        if (shape instanceof Shape.MapOf map && (json instanceof Map || json instanceof List)) {
            return readMap(map, json);
        }
        if (!ValueFormat.hasParts(shape)) {
            return readBare(shape, json);
        }
        if (!(shape instanceof Shape.RecordOf) && json instanceof List<?> elements) {
            Collection<@Nullable Object> values =
                    shape instanceof Shape.SetOf ? new LinkedHashSet<>() : new ArrayList<>();
            elements.forEach(element -> values.add(read(ValueWriter.elementOf(shape), element)));
            return values;
        }
        throw mismatch(shape, kindOf(json));
    }

    /** The value of a shape that has no parts, from its text. */
    static Object bare(Shape shape, String text) {
        if (shape instanceof Shape.EnumOf names) {
            List<String> alike =
                    names.constants().stream().filter(text::equalsIgnoreCase).toList();
            // The codec refuses a name that is not a constant, and lists those that are.
            return alike.size() == 1 ? alike.get(0) : text;
        }
        return (shape instanceof Scalar scalar ? scalar : Scalar.BYTES).parse(text);
    }

    private static @Nullable Object read(Shape shape, @Nullable Object json) {
        return json == null ? null : readPresent(shape, json);
    }

    private static Object readBare(Shape shape, Object json) {
        if (json instanceof String text) {
            return bare(shape, text);
        }
        if (json instanceof Json.Numeral number
                && shape instanceof Scalar scalar
                && (scalar.isNumber() || scalar == Scalar.YEAR)) {
            return scalar.parse(number.text());
        }
        if (json instanceof Boolean && shape == Scalar.BOOLEAN) {
            return json;
        }
        throw mismatch(shape, kindOf(json));
    }

    private static Object readRecord(Shape.RecordOf shape, Map<?, ?> members) {
        List<String> names = shape.fields().stream().map(Shape.Field::name).toList();
        for (Object name : members.keySet()) {
            if (!names.contains(name)) {
                throw new IllegalArgumentException("there is no field " + Text.quoted((String) name)
                        + " (the fields are " + Shapes.excerpt(String.join(", ", names)) + ")");
            }
        }
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        for (Shape.Field field : shape.fields()) {
            Object member = members.get(field.name());
            if (member == null && field.primitive()) {
                throw new IllegalArgumentException("field " + field.name() + " needs a value");
            }
            try {
                values.put(field.name(), read(field.shape(), member));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException("field " + field.name() + ": " + e.getMessage(), e);
            }
        }
        return values;
    }

    private static Object readMap(Shape.MapOf shape, Object json) {
        Map<@Nullable Object, @Nullable Object> values = new LinkedHashMap<>();
        if (json instanceof Map<?, ?> members) {
            members.forEach((key, value) -> putNew(values, shape, key, value));
            return values;
        }
        for (Object element : (List<?>) json) {
            if (!(element instanceof List<?> pair) || pair.size() != 2) {
                throw new IllegalArgumentException("write a map as an object, or as an array of [key, value] pairs");
            }
            putNew(values, shape, pair.get(0), pair.get(1));
        }
        return values;
    }

    private static void putNew(
            Map<@Nullable Object, @Nullable Object> values,
            Shape.MapOf shape,
            @Nullable Object key,
            @Nullable Object value) {
        int before = values.size();
        values.put(read(shape.key(), key), read(shape.value(), value));
        if (values.size() == before) {
            throw new IllegalArgumentException("a map has the same key twice, the second time as "
                    + (key == null ? "null" : kindOf(key)) + "; keep one");
        }
    }

    private static String kindOf(Object json) {
        if (json instanceof String text) {
            return "the text " + Text.quoted(text);
        }
        if (json instanceof Json.Numeral number) {
            return "the number " + Shapes.excerpt(number.text());
        }
        if (json instanceof Boolean) {
            return json.toString();
        }
        return json instanceof Map ? "an object" : "an array";
    }

    private static IllegalArgumentException mismatch(Shape shape, String found) {
        return new IllegalArgumentException("expected " + Shapes.excerpt(shape.text()) + " but found " + found);
    }
}

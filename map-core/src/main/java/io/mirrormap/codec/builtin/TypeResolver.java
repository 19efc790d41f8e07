package io.mirrormap.codec.builtin;

import io.mirrormap.codec.Codec;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds the codec of a class from the declared types of its parts, or says which part it cannot store. */
final class TypeResolver {
    /** A method handle takes 254 slots of arguments; the reader needs a few for itself. */
    private static final int MAX_FIELD_SLOTS = 250;

    private final boolean forKey;
    private final List<Resolved> enclosingRecords = new ArrayList<>();
    private int parts;

    private TypeResolver(boolean forKey) {
        this.forKey = forKey;
    }

    static BuiltIn<?> resolve(Class<?> type, boolean forKey) {
        return new TypeResolver(forKey).codec(Resolved.of(type, null), type.getSimpleName(), 0);
    }

    private BuiltIn<?> codec(Resolved type, String path, int depth) {
        if (depth > Shapes.MAX_DEPTH || ++parts > Shapes.MAX_BYTES) {
            throw refusal(path, "it has too many parts, or lies over " + Shapes.MAX_DEPTH + " deep; flatten the type");
        }
        Class<?> raw = type.raw();
        BuiltIn<?> scalar = ScalarCodecs.find(raw);
        if (scalar != null) {
            return scalar;
        } else if (raw.isEnum()) {
            return EnumCodec.of(raw);
        } else if (raw.isRecord()) {
            return record(type, path, depth + 1);
        } else if (raw.isArray()) {
            return array(raw, codec(type.arguments().get(0), path + "[]", depth + 1));
        } else if (Collection.class.isAssignableFrom(raw) || Map.class.isAssignableFrom(raw)) {
            return collection(type, path, depth + 1);
        } else if (raw == Object.class) {
            throw refusal(path, "its type is Object or an open type parameter; declare the type that it holds");
        }
        throw refusal(path, raw.getName() + " has no built-in codec; use a record, or give the builder your own Codec");
    }

    private static BuiltIn<?> array(Class<?> raw, BuiltIn<?> element) {
        return raw.componentType().isPrimitive()
                ? new PrimitiveArrayCodec(new Shape.ArrayOf((Scalar) element.tree()), raw)
                : new ObjectArrayCodec(new Shape.ListOf(element.tree()), raw, BuiltInCodecs.cast(element));
    }

    private BuiltIn<?> collection(Resolved type, String path, int depth) {
        Class<?> raw = type.raw();
        boolean list = List.class.isAssignableFrom(raw) && raw.isAssignableFrom(ArrayList.class);
        boolean set = Set.class.isAssignableFrom(raw) && raw.isAssignableFrom(LinkedHashSet.class);
        if (!list && !set && !raw.isAssignableFrom(LinkedHashMap.class)) {
            throw refusal(path, raw.getName() + " has no built-in codec; declare it as a List, a Set or a Map");
        }
        if (type.arguments().isEmpty()) {
            throw refusal(path, "its element type is not known; declare it, or use Codecs.listOf, setOf or mapOf");
        }
        if (forKey && !list) {
            throw refusal(path, "equal sets or maps can differ in order, and so in bytes; use a sorted List in a key");
        }
        BuiltIn<?> first = codec(type.arguments().get(0), path + "[]", depth);
        if (list || set) {
            Shape shape = list ? new Shape.ListOf(first.tree()) : new Shape.SetOf(first.tree());
            return new CollectionCodec(shape, BuiltInCodecs.cast(first));
        }
        BuiltIn<?> second = codec(type.arguments().get(1), path + "[]", depth);
        return new MapCodec(
                new Shape.MapOf(first.tree(), second.tree()), BuiltInCodecs.cast(first), BuiltInCodecs.cast(second));
    }

    private BuiltIn<?> record(Resolved type, String path, int depth) {
        if (enclosingRecords.contains(type)) {
            throw refusal(
                    path, "the record contains itself; refer to others by key, or give the builder your own Codec");
        }
        enclosingRecords.add(type);
        List<Shape.Field> fields = new ArrayList<>();
        List<Codec<?>> codecs = new ArrayList<>();
        int slots = 0;
        for (RecordComponent component : type.raw().getRecordComponents()) {
            Class<?> declared = component.getType();
            BuiltIn<?> codec =
                    codec(Resolved.of(component.getGenericType(), type), path + "." + component.getName(), depth);
            fields.add(new Shape.Field(component.getName(), codec.tree(), declared.isPrimitive()));
            codecs.add(codec);
            slots += declared == long.class || declared == double.class ? 2 : 1;
        }
        enclosingRecords.remove(type);
        if (slots > MAX_FIELD_SLOTS) {
            throw refusal(
                    path,
                    "it has over " + MAX_FIELD_SLOTS
                            + " fields, counting a long or a double as two; group some in a nested record");
        }
        return assemble(type.raw(), path, new Shape.RecordOf(List.copyOf(fields)), codecs);
    }

    private RecordCodec assemble(Class<?> raw, String path, Shape.RecordOf shape, List<Codec<?>> codecs) {
        try {
            // The compiler makes the equals that it generates final.
            boolean fieldwiseEquals =
                    Modifier.isFinal(raw.getMethod("equals", Object.class).getModifiers());
            if (forKey && !fieldwiseEquals) {
                throw refusal(
                        path,
                        "the record has its own equals, so equal keys could differ in bytes; remove it and"
                                + " normalise the fields in the constructor, or give the builder your own Codec");
            }
            boolean canonical = fieldwiseEquals && codecs.stream().allMatch(Codec::isCanonical);
            return new RecordCodec(
                    shape,
                    raw,
                    codecs.size(),
                    canonical,
                    RecordHandles.writer(raw, codecs),
                    RecordHandles.reader(raw, codecs));
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(
                    "cannot reach the fields of " + raw.getName() + "; add \"opens " + raw.getPackageName()
                            + ";\" to its module-info.java",
                    e);
        }
    }

    private IllegalArgumentException refusal(String path, String reason) {
        return new IllegalArgumentException("cannot store " + path + (forKey ? " as a key: " : ": ") + reason);
    }

    /** A type with its variables filled in. An array has its element type as its one argument. */
    private record Resolved(Class<?> raw, List<Resolved> arguments) {
        static Resolved of(Type type, @Nullable Resolved owner) {
            if (type instanceof Class<?> plain) {
                return new Resolved(plain, plain.isArray() ? List.of(of(plain.componentType(), owner)) : List.of());
            } else if (type instanceof ParameterizedType generic) {
                return new Resolved(
                        (Class<?>) generic.getRawType(),
                        Arrays.stream(generic.getActualTypeArguments())
                                .map(argument -> of(argument, owner))
                                .toList());
            } else if (type instanceof GenericArrayType array) {
                Resolved element = of(array.getGenericComponentType(), owner);
                return new Resolved(element.raw().arrayType(), List.of(element));
            } else if (type instanceof WildcardType wildcard) {
                return of(wildcard.getUpperBounds()[0], owner);
            } else if (type instanceof TypeVariable<?>
                    && owner != null
                    && !owner.arguments().isEmpty()) {
                return owner.arguments()
                        .get(List.<Type>of(owner.raw().getTypeParameters()).indexOf(type));
            }
            return new Resolved(Object.class, List.of());
        }
    }
}

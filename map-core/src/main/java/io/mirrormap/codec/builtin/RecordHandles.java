package io.mirrormap.codec.builtin;

import static java.lang.invoke.MethodType.methodType;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;

/**
 * Composes one method handle that writes all of a record's fields, and one that reads them into its constructor. The
 * JIT compiles each as straight code, with no boxing and no array of arguments.
 */
final class RecordHandles {
    private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();

    private RecordHandles() {}

    /** Returns a handle of type {@code (Object, ByteSink) void}. */
    static MethodHandle writer(Class<?> type, List<Codec<?>> codecs) throws ReflectiveOperationException {
        RecordComponent[] components = type.getRecordComponents();
        MethodHandle all = MethodHandles.empty(methodType(void.class, type, ByteSink.class));
        for (int i = components.length - 1; i >= 0; i--) {
            MethodHandle write = MethodHandles.filterArguments(
                    fieldWriter(components[i].getType(), codecs.get(i)), 1, getter(type, components[i]));
            all = MethodHandles.foldArguments(all, MethodHandles.permuteArguments(write, all.type(), 1, 0));
        }
        return all.asType(methodType(void.class, Object.class, ByteSink.class));
    }

    /** Returns a handle of type {@code (ByteSource, int storedFields) Object}. */
    static MethodHandle reader(Class<?> type, List<Codec<?>> codecs) throws ReflectiveOperationException {
        Class<?>[] fieldTypes = Arrays.stream(type.getRecordComponents())
                .map(RecordComponent::getType)
                .toArray(Class<?>[]::new);
        Constructor<?> constructor = type.getDeclaredConstructor(fieldTypes);
        open(constructor);
        MethodHandle all = MethodHandles.dropArguments(
                LOOKUP.unreflectConstructor(constructor), fieldTypes.length, ByteSource.class, int.class);
        MethodHandle isStored =
                LOOKUP.findStatic(RecordHandles.class, "isStored", methodType(boolean.class, int.class, int.class));
        // The fold that is added last runs first, so the fields are read in order.
        for (int i = fieldTypes.length - 1; i >= 0; i--) {
            MethodHandle read = MethodHandles.dropArguments(fieldReader(fieldTypes[i], codecs.get(i)), 1, int.class);
            MethodHandle test =
                    MethodHandles.dropArguments(MethodHandles.insertArguments(isStored, 0, i), 0, ByteSource.class);
            all = MethodHandles.foldArguments(
                    all, i, MethodHandles.guardWithTest(test, read, MethodHandles.empty(read.type())));
        }
        return all.asType(methodType(Object.class, ByteSource.class, int.class));
    }

    static boolean isStored(int field, int storedFields) {
        return field < storedFields;
    }

    /** Prefers the field, which is what equals compares: an overridden accessor may return something else. */
    private static MethodHandle getter(Class<?> type, RecordComponent component) throws ReflectiveOperationException {
        Field field = type.getDeclaredField(component.getName());
        if (field.trySetAccessible()) {
            return LOOKUP.unreflectGetter(field);
        }
        open(component.getAccessor());
        return LOOKUP.unreflect(component.getAccessor());
    }

    private static MethodHandle fieldWriter(Class<?> type, Codec<?> codec) throws ReflectiveOperationException {
        if (type.isPrimitive()) {
            return LOOKUP.findVirtual(ByteSink.class, "write" + capitalised(type), methodType(void.class, type));
        }
        MethodType nested = methodType(void.class, Codec.class, Object.class);
        return MethodHandles.insertArguments(LOOKUP.findVirtual(ByteSink.class, "writeNested", nested), 1, codec)
                .asType(methodType(void.class, ByteSink.class, type));
    }

    private static MethodHandle fieldReader(Class<?> type, Codec<?> codec) throws ReflectiveOperationException {
        if (type.isPrimitive()) {
            return LOOKUP.findVirtual(ByteSource.class, "read" + capitalised(type), methodType(type));
        }
        MethodType nested = methodType(Object.class, Codec.class);
        return MethodHandles.insertArguments(LOOKUP.findVirtual(ByteSource.class, "readNested", nested), 1, codec)
                .asType(methodType(type, ByteSource.class));
    }

    private static String capitalised(Class<?> primitive) {
        String name = primitive.getName();
        return Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }

    private static void open(AccessibleObject member) throws IllegalAccessException {
        if (!member.trySetAccessible()) {
            throw new IllegalAccessException(member + " is not accessible");
        }
    }
}

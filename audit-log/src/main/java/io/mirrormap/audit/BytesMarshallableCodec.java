package io.mirrormap.audit;

import io.mirrormap.audit.queue.ChronicleRuntime;
import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.DecodeException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.bytes.BytesMarshallable;
import net.openhft.chronicle.core.util.ObjectUtils;
import org.jspecify.annotations.Nullable;

/**
 * Stores values through their own {@code writeMarshallable} and {@code readMarshallable}, so that a class written for
 * Chronicle Map needs no change. {@code getUsing} fills the object that it is given. Thread-safe.
 *
 * <p>The JVM needs the same flags as for the audit log.
 *
 * @param <T> the type of the values
 */
public final class BytesMarshallableCodec<T extends BytesMarshallable> implements Codec<T> {
    private static final int FIRST_BUFFER_BYTES = 256;
    private static final int MAX_KEPT_BUFFER_BYTES = 64 * 1024;
    private static final ThreadLocal<@Nullable Bytes<byte[]>> SPARE = new ThreadLocal<>();

    private final Class<T> type;
    private final String shape;
    private final boolean canonical;

    private BytesMarshallableCodec(Class<T> type, String shape, boolean canonical) {
        this.type = type;
        this.shape = shape;
        this.canonical = canonical;
    }

    /**
     * Returns a codec whose shape lists the class's fields, so that a file refuses the class once they have changed.
     *
     * @throws IllegalArgumentException if the class is abstract
     * @throws io.mirrormap.MirrorMapException with the flags that the JVM lacks
     */
    public static <T extends BytesMarshallable> BytesMarshallableCodec<T> of(Class<T> type) {
        return of(type, "bytes-marshallable" + describe(type, new ArrayList<>()));
    }

    /**
     * Returns a codec with a shape of your choice, for a class that keeps its bytes readable as its fields change.
     *
     * @throws IllegalArgumentException if the class is abstract or the shape is empty
     * @throws io.mirrormap.MirrorMapException with the flags that the JVM lacks
     */
    public static <T extends BytesMarshallable> BytesMarshallableCodec<T> of(Class<T> type, String shape) {
        ChronicleRuntime.prepare();
        if (Modifier.isAbstract(type.getModifiers())) {
            throw new IllegalArgumentException(
                    type.getName() + " is abstract; name the class that values are read into");
        }
        if (shape.isEmpty()) {
            throw new IllegalArgumentException("the shape is empty; name the bytes, for example \"acme-quote-1\"");
        }
        return new BytesMarshallableCodec<>(type, shape, false);
    }

    /** Returns a codec for keys. By calling this you promise that objects have the same bytes exactly when equal. */
    public BytesMarshallableCodec<T> forKeys() {
        return new BytesMarshallableCodec<>(type, shape, true);
    }

    @Override
    public String shape() {
        return shape;
    }

    @Override
    public boolean isCanonical() {
        return canonical;
    }

    @Override
    public void encode(T value, ByteSink out) {
        if (!type.equals(type.cast(value).getClass())) {
            throw new IllegalArgumentException("a " + value.getClass().getName() + " would be read back as a "
                    + type.getName() + "; store only that class, or keep the subclass in a map of its own");
        }
        Bytes<byte[]> buffer = borrow();
        value.writeMarshallable(buffer);
        out.writeBytes(buffer.underlyingObject(), 0, Math.toIntExact(buffer.writePosition()));
        giveBack(buffer);
    }

    @Override
    public T decode(ByteSource in, @Nullable T reuse) {
        T value = reuse != null && type.equals(reuse.getClass()) ? reuse : ObjectUtils.newInstance(type);
        Bytes<byte[]> buffer = borrow();
        buffer.write(in.array(), in.position(), in.remaining());
        in.skip(in.remaining());
        try {
            value.readMarshallable(buffer);
        } catch (RuntimeException e) {
            throw new DecodeException("the bytes are not a " + type.getName(), e);
        }
        giveBack(buffer);
        return value;
    }

    /** The buffer is taken away while in use, since the class's own code may use another such map. */
    private static Bytes<byte[]> borrow() {
        Bytes<byte[]> buffer = SPARE.get();
        SPARE.set(null);
        return buffer == null ? Bytes.allocateElasticOnHeap(FIRST_BUFFER_BYTES) : buffer.clear();
    }

    /** A class may skip bytes as it writes, and those must not show an earlier value. */
    private static void giveBack(Bytes<byte[]> buffer) {
        if (buffer.realCapacity() <= MAX_KEPT_BUFFER_BYTES) {
            buffer.zeroOut(0, buffer.writePosition());
            SPARE.set(buffer);
        }
    }

    /** Names the JDK's types only, because users' classes get renamed. */
    private static String describe(Class<?> type, List<Class<?>> enclosing) {
        if (type.isArray()) {
            return describe(type.componentType(), enclosing) + "[]";
        } else if (type.isPrimitive() || type.getName().startsWith("java.")) {
            return type.getSimpleName();
        } else if (!BytesMarshallable.class.isAssignableFrom(type) || enclosing.contains(type)) {
            return type.isEnum() ? "enum" : "object";
        }
        enclosing.add(type);
        StringJoiner fields = new StringJoiner(",", "(", ")");
        addFields(type, enclosing, fields);
        enclosing.remove(type);
        return fields.toString();
    }

    private static void addFields(@Nullable Class<?> type, List<Class<?>> enclosing, StringJoiner fields) {
        if (type == null) {
            return;
        }
        addFields(type.getSuperclass(), enclosing, fields);
        for (Field field : type.getDeclaredFields()) {
            if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0 && !field.isSynthetic()) {
                fields.add(field.getName() + ":" + describe(field.getType(), enclosing));
            }
        }
    }
}

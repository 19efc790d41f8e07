package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.DecodeException;
import io.mirrormap.codec.shape.Shape;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Java serialization, for those who ask for it by name. */
record SerializationCodec<T>(Class<T> type) implements BuiltIn<T> {
    private static final Shape SHAPE = new Shape.Opaque("java-serialization");

    @Override
    public Shape tree() {
        return SHAPE;
    }

    @Override
    public boolean accepts(Object value) {
        return type.isInstance(value);
    }

    @Override
    public void encode(T value, ByteSink out) {
        try (ObjectOutputStream stream = new ObjectOutputStream(new SinkStream(out))) {
            stream.writeObject(value);
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "cannot serialize a " + value.getClass().getName() + ": " + e, e);
        }
    }

    @Override
    public T decode(ByteSource in, @Nullable T reuse) {
        try (ObjectInputStream stream = new BoundedStream(in, type)) {
            Object value = stream.readObject();
            if (!type.isInstance(value)) {
                throw new ClassCastException("it is "
                        + (value == null ? "null" : "a " + value.getClass().getName()));
            }
            in.skip(in.remaining());
            return type.cast(value);
        } catch (IOException | ClassNotFoundException | RuntimeException | StackOverflowError e) {
            throw new DecodeException("the bytes are not a serialized " + type.getName(), e);
        }
    }

    private static final class SinkStream extends OutputStream {
        private final ByteSink out;

        SinkStream(ByteSink out) {
            this.out = out;
        }

        @Override
        public void write(int value) {
            out.writeByte((byte) value);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            out.writeBytes(bytes, offset, length);
        }
    }

    /** Finds classes where the value's type was found, and refuses arrays that the bytes could not fill. */
    private static final class BoundedStream extends ObjectInputStream {
        /** A hash table asks for several slots for each element that it holds. */
        private static final int SLOTS_PER_BYTE = 8;

        private final Class<?> type;
        private long slotsLeft;

        BoundedStream(ByteSource in, Class<?> type) throws IOException {
            super(new ByteArrayInputStream(in.array(), in.position(), in.remaining()));
            this.type = type;
            this.slotsLeft = (long) SLOTS_PER_BYTE * in.remaining();
            setObjectInputFilter(ObjectInputFilter.merge(this::checkArray, getObjectInputFilter()));
        }

        private ObjectInputFilter.Status checkArray(ObjectInputFilter.FilterInfo info) {
            slotsLeft -= Math.max(0, info.arrayLength());
            return slotsLeft < 0 ? ObjectInputFilter.Status.REJECTED : ObjectInputFilter.Status.UNDECIDED;
        }

        @Override
        protected Class<?> resolveClass(ObjectStreamClass description) throws IOException, ClassNotFoundException {
            try {
                return Class.forName(description.getName(), false, type.getClassLoader());
            } catch (ClassNotFoundException elsewhere) {
                return super.resolveClass(description);
            }
        }
    }
}

package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.DecodeException;
import io.mirrormap.codec.MutableDouble;
import io.mirrormap.codec.MutableLong;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import java.time.DateTimeException;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The codec of a shape without parts. The commonest types have a class each, so that the JIT can inline them from the
 * receiver's class alone; the rest share {@link Composed}.
 */
abstract class ScalarCodec<T> implements BuiltIn<T> {
    private final Scalar scalar;
    private final Class<T> type;

    ScalarCodec(Scalar scalar, Class<T> type) {
        this.scalar = scalar;
        this.type = type;
    }

    final Class<T> type() {
        return type;
    }

    @Override
    public final Shape tree() {
        return scalar;
    }

    @Override
    public final boolean accepts(Object value) {
        return type.isInstance(value);
    }

    @Override
    public final boolean isCanonical() {
        return true;
    }

    static void requireEnd(ByteSource in) {
        if (in.remaining() != 0) {
            throw new DecodeException(in.remaining() + " bytes are left over after the value");
        }
    }

    abstract static class OfWord<T> extends ScalarCodec<T> implements WordCodec<T> {
        OfWord(Scalar scalar, Class<T> type) {
            super(scalar, type);
        }

        @Override
        public final void encode(T value, ByteSink out) {
            out.writeLong(toWord(value));
        }

        @Override
        public final T decode(ByteSource in, @Nullable T reuse) {
            long word = in.readLong();
            requireEnd(in);
            return fromWord(word, reuse);
        }
    }

    static final class OfLong extends OfWord<Long> {
        OfLong() {
            super(Scalar.LONG, Long.class);
        }

        @Override
        public long toWord(Long value) {
            return value;
        }

        @Override
        public Long fromWord(long word, @Nullable Long reuse) {
            return word;
        }
    }

    static final class OfInteger extends ScalarCodec<Integer> {
        OfInteger() {
            super(Scalar.INT, Integer.class);
        }

        @Override
        public void encode(Integer value, ByteSink out) {
            out.writeInt(value);
        }

        @Override
        public Integer decode(ByteSource in, @Nullable Integer reuse) {
            int value = in.readInt();
            requireEnd(in);
            return value;
        }
    }

    static final class OfDouble extends OfWord<Double> {
        OfDouble() {
            super(Scalar.DOUBLE, Double.class);
        }

        @Override
        public long toWord(Double value) {
            return Double.doubleToLongBits(value);
        }

        @Override
        public Double fromWord(long word, @Nullable Double reuse) {
            return Double.longBitsToDouble(word);
        }
    }

    static final class OfMutableLong extends OfWord<MutableLong> {
        OfMutableLong() {
            super(Scalar.LONG, MutableLong.class);
        }

        @Override
        public long toWord(MutableLong value) {
            return value.get();
        }

        @Override
        public MutableLong fromWord(long word, @Nullable MutableLong reuse) {
            return reuse == null ? new MutableLong(word) : reuse.set(word);
        }
    }

    static final class OfMutableDouble extends OfWord<MutableDouble> {
        OfMutableDouble() {
            super(Scalar.DOUBLE, MutableDouble.class);
        }

        @Override
        public long toWord(MutableDouble value) {
            return Double.doubleToLongBits(value.get());
        }

        @Override
        public MutableDouble fromWord(long word, @Nullable MutableDouble reuse) {
            return (reuse == null ? new MutableDouble() : reuse).set(Double.longBitsToDouble(word));
        }
    }

    static final class OfString extends ScalarCodec<String> {
        OfString() {
            super(Scalar.STRING, String.class);
        }

        @Override
        public void encode(String value, ByteSink out) {
            out.writeText(value);
        }

        @Override
        public String decode(ByteSource in, @Nullable String reuse) {
            return in.readText(in.remaining());
        }
    }

    static final class OfCharSequence extends ScalarCodec<CharSequence> {
        OfCharSequence() {
            super(Scalar.STRING, CharSequence.class);
        }

        @Override
        public void encode(CharSequence value, ByteSink out) {
            out.writeText(value);
        }

        @Override
        public CharSequence decode(ByteSource in, @Nullable CharSequence reuse) {
            return reuse instanceof StringBuilder builder
                    ? OfStringBuilder.fill(builder, in)
                    : in.readText(in.remaining());
        }
    }

    static final class OfStringBuilder extends ScalarCodec<StringBuilder> {
        OfStringBuilder() {
            super(Scalar.STRING, StringBuilder.class);
        }

        static StringBuilder fill(StringBuilder builder, ByteSource in) {
            builder.setLength(0);
            in.readText(in.remaining(), builder);
            return builder;
        }

        @Override
        public void encode(StringBuilder value, ByteSink out) {
            out.writeText(value);
        }

        @Override
        public StringBuilder decode(ByteSource in, @Nullable StringBuilder reuse) {
            return fill(reuse == null ? new StringBuilder(in.remaining()) : reuse, in);
        }
    }

    static final class OfBytes extends ScalarCodec<byte[]> {
        OfBytes() {
            super(Scalar.BYTES, byte[].class);
        }

        @Override
        public void encode(byte[] value, ByteSink out) {
            out.writeBytes(value);
        }

        @Override
        public byte[] decode(ByteSource in, byte @Nullable [] reuse) {
            if (reuse == null || reuse.length != in.remaining()) {
                return in.readBytes(in.remaining());
            }
            in.readBytes(reuse, 0, reuse.length);
            return reuse;
        }
    }

    static final class Composed<T> extends ScalarCodec<T> {
        private final BiConsumer<ByteSink, T> writer;
        private final Function<ByteSource, T> reader;

        Composed(Scalar scalar, Class<T> type, BiConsumer<ByteSink, T> writer, Function<ByteSource, T> reader) {
            super(scalar, type);
            this.writer = writer;
            this.reader = reader;
        }

        @Override
        public void encode(T value, ByteSink out) {
            writer.accept(out, value);
        }

        @Override
        public T decode(ByteSource in, @Nullable T reuse) {
            try {
                T value = reader.apply(in);
                requireEnd(in);
                return value;
            } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
                throw new DecodeException("the bytes are not a valid " + shape(), e);
            }
        }
    }
}

package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.DecodeException;
import io.mirrormap.codec.shape.Shape;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.UndeclaredThrowableException;
import org.jspecify.annotations.Nullable;

/**
 * A record: the number of fields, then each in order, a primitive as it is and any other as a nested value.
 *
 * <p>This is a record itself because the JIT trusts a record's fields to be constant, and so inlines a nested record's
 * handles into those of the record around it.
 *
 * @param writer takes the record and a sink
 * @param reader takes a source and the number of fields in it, and returns the record
 */
record RecordCodec(
        Shape.RecordOf tree,
        Class<?> type,
        int fieldCount,
        boolean isCanonical,
        MethodHandle writer,
        MethodHandle reader)
        implements BuiltIn<Object> {
    @Override
    public void encode(Object value, ByteSink out) {
        out.writeCount(fieldCount);
        try {
            writer.invokeExact(value, out);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new UndeclaredThrowableException(e);
        }
    }

    @Override
    public Object decode(ByteSource in, @Nullable Object reuse) {
        int storedFields = in.readCount();
        Object value;
        try {
            value = (Object) reader.invokeExact(in, storedFields);
        } catch (DecodeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw rejected(storedFields, e);
        }
        if (storedFields > fieldCount) {
            in.skip(in.remaining());
        }
        ScalarCodec.requireEnd(in);
        return value;
    }

    @Override
    public boolean accepts(Object value) {
        return type.isInstance(value);
    }

    private DecodeException rejected(int storedFields, Throwable cause) {
        String advice = storedFields < fieldCount
                ? "; the entry is older than the field "
                        + tree.fields().get(storedFields).name() + ", so let the constructor take null or zero for it"
                : "";
        return new DecodeException(
                "the constructor of " + type.getName() + " rejected the stored fields" + advice, cause);
    }
}

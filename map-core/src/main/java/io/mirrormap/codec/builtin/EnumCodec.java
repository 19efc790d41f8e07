package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.DecodeException;
import io.mirrormap.codec.shape.Shape;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a constant's ordinal. The shape lists the names, so a file refuses an enum whose ordinals have moved. */
record EnumCodec(Shape tree, Class<?> type, List<Enum<?>> constants) implements BuiltIn<Enum<?>> {
    static EnumCodec of(Class<?> type) {
        List<Enum<?>> constants = Arrays.stream(type.getEnumConstants())
                .<Enum<?>>map(constant -> (Enum<?>) constant)
                .toList();
        return new EnumCodec(new Shape.EnumOf(constants.stream().map(Enum::name).toList()), type, constants);
    }

    static <T> T read(ByteSource in, List<T> constants) {
        int ordinal = in.readCount();
        ScalarCodec.requireEnd(in);
        if (ordinal >= constants.size()) {
            throw new DecodeException("the value is constant " + (ordinal + 1L) + " of an enum that has only "
                    + constants.size() + " here; read it with the newer enum that wrote it");
        }
        return constants.get(ordinal);
    }

    @Override
    @SuppressWarnings("EnumOrdinal") // The shape pins the ordinals.
    public void encode(Enum<?> value, ByteSink out) {
        // Without this cast, a constant of another enum would be stored as one of ours.
        out.writeCount(((Enum<?>) type.cast(value)).ordinal());
    }

    @Override
    public Enum<?> decode(ByteSource in, @Nullable Enum<?> reuse) {
        return read(in, constants);
    }

    @Override
    public boolean accepts(Object value) {
        return type.isInstance(value);
    }

    @Override
    public boolean isCanonical() {
        return true;
    }
}

package io.mirrormap.codec.builtin;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/** An array of a primitive type: its elements end to end. An array of the right length is reused. */
record PrimitiveArrayCodec(Shape.ArrayOf tree, Class<?> type) implements BuiltIn<Object> {
    @Override
    public void encode(Object array, ByteSink out) {
        Scalar element = tree.element();
        int length = Array.getLength(array);
        out.ensure((int) Math.min(Integer.MAX_VALUE, (long) length * element.primitiveBytes()));
        for (int i = 0; i < length; i++) {
            switch (element) {
                case BOOLEAN -> out.writeBoolean(((boolean[]) array)[i]);
                case SHORT -> out.writeShort(((short[]) array)[i]);
                case CHAR -> out.writeChar(((char[]) array)[i]);
                case INT -> out.writeInt(((int[]) array)[i]);
                case LONG -> out.writeLong(((long[]) array)[i]);
                case FLOAT -> out.writeFloat(((float[]) array)[i]);
                case DOUBLE -> out.writeDouble(((double[]) array)[i]);
                default -> out.writeByte(((byte[]) array)[i]);
            }
        }
    }

    @Override
    public Object decode(ByteSource in, @Nullable Object reuse) {
        Scalar element = tree.element();
        int length = in.remaining() / element.primitiveBytes();
        Object array = reuse != null && Array.getLength(reuse) == length
                ? reuse
                : Array.newInstance(type.componentType(), length);
        for (int i = 0; i < length; i++) {
            switch (element) {
                case BOOLEAN -> ((boolean[]) array)[i] = in.readBoolean();
                case SHORT -> ((short[]) array)[i] = in.readShort();
                case CHAR -> ((char[]) array)[i] = in.readChar();
                case INT -> ((int[]) array)[i] = in.readInt();
                case LONG -> ((long[]) array)[i] = in.readLong();
                case FLOAT -> ((float[]) array)[i] = in.readFloat();
                case DOUBLE -> ((double[]) array)[i] = in.readDouble();
                default -> ((byte[]) array)[i] = in.readByte();
            }
        }
        ScalarCodec.requireEnd(in);
        return array;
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

package io.mirrormap.cli.json;

import com.fasterxml.jackson.core.JsonGenerator;
import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The keys or the values of a map as JSON and as plain text, without their class and without loss. A value here is what
 * {@link Shapes#dynamic} makes of the bytes. Input that does not fit is an {@link IllegalArgumentException}.
 */
public final class ValueFormat {
    private static final int TYPICAL_BYTES = 64;

    private final Shape shape;
    private final Codec<Object> codec;

    private ValueFormat(String shape) {
        this.shape = Shapes.parse(shape);
        this.codec = Shapes.dynamic(shape);
    }

    /** The format of a shape. One that is not built in is shown as its bytes, in Base64. */
    public static ValueFormat of(String shape) {
        return new ValueFormat(shape);
    }

    /** The shape. */
    public Shape shape() {
        return shape;
    }

    /** The codec of the values that this format takes and gives. */
    public Codec<Object> codec() {
        return codec;
    }

    /** Writes stored bytes as one JSON value. */
    public void write(JsonGenerator json, byte[] bytes, int offset, int length) throws IOException {
        write(json, decode(bytes, offset, length));
    }

    /** Writes a value as one JSON value. */
    public void write(JsonGenerator json, Object value) throws IOException {
        ValueWriter.write(json, shape, value);
    }

    /** Stored bytes as {@link #toText(Object)} shows them. */
    public String toText(byte[] bytes, int offset, int length) {
        return toText(decode(bytes, offset, length));
    }

    /** A value as one would type it: bare if it has no parts, else JSON. It is not escaped for a terminal. */
    public String toText(Object value) {
        return hasParts(shape) ? Json.text(json -> write(json, value)) : ValueWriter.bare(shape, value);
    }

    /** Reads what {@link #toText(Object)} gives. */
    public Object fromText(String text) {
        return fromText(shape, text);
    }

    /** Reads the text of a value of any shape, such as one field of a record. */
    public static Object fromText(Shape shape, String text) {
        if (!hasParts(shape)) {
            return ValueReader.bare(shape, text);
        }
        try {
            return ValueReader.readPresent(shape, Json.parse(text));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    e.getMessage() + "; the type is " + Shapes.excerpt(shape.text()) + ", written as JSON", e);
        }
    }

    /** Reads a value from what {@link Json#parse} gave. */
    public Object fromJson(@Nullable Object json) {
        return ValueReader.readPresent(shape, json);
    }

    /** The value that stored bytes hold. */
    public Object decode(byte[] bytes, int offset, int length) {
        return codec.decode(new ByteSource().wrap(bytes, offset, length), null);
    }

    /** The bytes that a map stores for a value. */
    public byte[] encode(Object value) {
        ByteSink sink = new ByteSink(TYPICAL_BYTES);
        codec.encode(value, sink);
        return Arrays.copyOf(sink.array(), sink.position());
    }

    static boolean hasParts(Shape shape) {
        return !(shape instanceof Scalar || shape instanceof Shape.EnumOf || shape instanceof Shape.Opaque);
    }
}

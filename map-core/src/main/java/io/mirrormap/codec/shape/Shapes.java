package io.mirrormap.codec.shape;

import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.builtin.BuiltIn;
import io.mirrormap.codec.builtin.DynamicCodecs;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** What the store, the protocol and the tools need to know about shapes. Thread-safe. */
public final class Shapes {
    /** The most UTF-8 bytes in a shape's text. */
    public static final int MAX_BYTES = 16 * 1024;

    /** The most records and collections that may lie around a value. */
    public static final int MAX_DEPTH = 32;

    private static final int EXCERPT_CHARS = 200;

    private Shapes() {}

    /** Returns the tree of a shape. Text that is not a built-in shape gives a {@link Shape.Opaque}. */
    public static Shape parse(String shape) {
        return ShapeParser.parse(shape);
    }

    /**
     * Returns a codec's shape, for a file to keep. An empty one would pass for "not known yet", and fit any file.
     *
     * @throws IllegalArgumentException if it is empty or too long
     */
    public static String of(Codec<?> codec) {
        String shape = codec.shape();
        if (shape.isEmpty()) {
            throw new IllegalArgumentException(codec.getClass().getName()
                    + " has an empty shape; have shape() name its bytes, for example \"acme-point-1\"");
        }
        requireFits(shape);
        return shape;
    }

    /**
     * Returns the longer of two compatible value shapes. The empty text stands for a shape that is not known yet.
     *
     * @throws IllegalArgumentException with the difference, if they are not compatible
     */
    public static String merge(String stored, String offered) {
        if (offered.isEmpty() || offered.equals(stored)) {
            return stored;
        }
        requireFits(offered);
        return stored.isEmpty() || Evolution.grew(parse(stored), parse(offered)) ? offered : stored;
    }

    /**
     * Checks a shape's length.
     *
     * @throws IllegalArgumentException if a file cannot keep it
     */
    public static void requireFits(String shape) {
        int bytes = shape.getBytes(StandardCharsets.UTF_8).length;
        if (bytes > MAX_BYTES) {
            throw new IllegalArgumentException(
                    "the shape " + excerpt(shape) + " takes " + bytes + " bytes, and the limit is " + MAX_BYTES
                            + "; use fewer fields or enum constants, or your own Codec");
        }
    }

    /**
     * Returns a codec that needs no class. A scalar is its {@link Scalar#type()}, an enum constant its name, a list or
     * an array a {@code List}, a set a {@code Set}, a map a {@code Map}, a record a {@code Map} from its fields' names,
     * and an opaque value its {@code byte[]}. It refuses to decode fields that the shape lacks, as it would lose them.
     */
    public static Codec<Object> dynamic(String shape) {
        return DynamicCodecs.of(parse(shape));
    }

    /** Says whether these bytes hold something in fields that the codec would drop. The source is left as it was. */
    public static boolean losesFields(Codec<?> codec, ByteSource in) {
        Shape shape;
        if (codec instanceof BuiltIn<?> builtIn) {
            shape = builtIn.tree();
        } else if (codec.shape().contains("record(")) {
            shape = parse(codec.shape());
        } else {
            return false;
        }
        if (shape instanceof Scalar) {
            return false;
        }
        int from = in.position();
        int length = in.remaining();
        try {
            return UnknownFields.present(shape, in);
        } finally {
            in.wrap(in.array(), from, length);
        }
    }

    /** Says whether an object is of a codec's type. A user's codec does not tell, so it is taken to accept anything. */
    public static boolean accepts(Codec<?> codec, Object value) {
        return !(codec instanceof BuiltIn<?> builtIn) || builtIn.accepts(value);
    }

    /** Shortens text from a file, a peer or a user to fit in a message, and escapes its control characters. */
    public static String excerpt(String text) {
        StringBuilder safe = new StringBuilder();
        for (int i = 0; i < Math.min(text.length(), EXCERPT_CHARS); i++) {
            char c = text.charAt(i);
            if (Character.isISOControl(c) || Character.getType(c) == Character.FORMAT) {
                safe.append('\\').append('u').append(HexFormat.of().toHexDigits(c));
            } else {
                safe.append(c);
            }
        }
        return text.length() > EXCERPT_CHARS ? safe + "..." : safe.toString();
    }
}

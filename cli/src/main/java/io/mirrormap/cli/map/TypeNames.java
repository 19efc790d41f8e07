package io.mirrormap.cli.map;

import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.util.Map;

/**
 * Types as users write them, in an option or in a dump's header. To a map, any unknown shape names a user's codec, so a
 * misspelt type would be taken for one; here such a codec has to be written as {@code opaque(NAME)}.
 */
public final class TypeNames {
    private static final String OPAQUE = "opaque(";
    private static final Map<String, Scalar> JAVA_NAMES = Map.of("int", Scalar.INT, "byte[]", Scalar.BYTES);

    private TypeNames() {}

    /** The name that {@link #shapeOf} turns back into this shape. */
    public static String of(Shape shape) {
        return shape instanceof Shape.Opaque && !shape.text().isEmpty() ? OPAQUE + shape.text() + ")" : shape.text();
    }

    /** The shape that a name stands for; {@code place} says in a message where the name was given. */
    public static String shapeOf(String place, String name) {
        if (name.startsWith(OPAQUE) && name.endsWith(")")) {
            return name.substring(OPAQUE.length(), name.length() - 1);
        }
        String text = name.replace(" ", "");
        for (Scalar scalar : Scalar.values()) {
            if (text.equalsIgnoreCase(scalar.text())
                    || text.equalsIgnoreCase(scalar.type().getSimpleName())
                    || text.equals(scalar.type().getName())
                    || JAVA_NAMES.get(text) == scalar) {
                return scalar.text();
            }
        }
        if (Shapes.parse(text) instanceof Shape.Opaque) {
            throw new CommandException(place + " " + Text.quoted(name) + " is not a type; write a Java name such as"
                    + " String, Long or Double, or a shape such as 'record(venue:string,price:float64)'");
        }
        return text;
    }
}

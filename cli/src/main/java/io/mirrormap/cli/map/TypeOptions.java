package io.mirrormap.cli.map;

import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.util.Map;
import picocli.CommandLine.Option;

/** The options that give a new map other types than strings. */
public final class TypeOptions {
    private static final Map<String, Scalar> JAVA_NAMES = Map.of("int", Scalar.INT, "byte[]", Scalar.BYTES);

    @Option(names = "--key-type", paramLabel = "TYPE", description = "The keys' type in a new map (default: string).")
    String key = "";

    @Option(
            names = "--value-type",
            paramLabel = "TYPE",
            description = "The values' type in a new map (default: string), such as Long, Double, UUID or"
                    + " 'record(venue:string,price:float64)'.")
    String value = "";

    /** The types that were given; those that were not are unknown. */
    public Types types() {
        Types types = new Types(shape("--key-type", key), shape("--value-type", value));
        if (!key.isEmpty() && !types.key().codec().isCanonical()) {
            throw new CommandException("--key-type cannot hold a set or a map, as equal keys need equal bytes");
        }
        return types;
    }

    private static String shape(String option, String name) {
        if (name.isEmpty()) {
            return name;
        }
        for (Scalar scalar : Scalar.values()) {
            if (name.equalsIgnoreCase(scalar.text())
                    || name.equalsIgnoreCase(scalar.type().getSimpleName())
                    || name.equals(scalar.type().getName())
                    || JAVA_NAMES.get(name) == scalar) {
                return scalar.text();
            }
        }
        Shape shape = Shapes.parse(name.replace(" ", ""));
        if (shape instanceof Shape.Opaque) {
            throw new CommandException(option + " " + Text.quoted(name) + " is not a type; write a Java name such as"
                    + " String, Long or Double, or a shape such as 'record(venue:string,price:float64)'");
        }
        return shape.text();
    }
}

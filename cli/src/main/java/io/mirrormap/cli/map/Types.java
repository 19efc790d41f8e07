package io.mirrormap.cli.map;

import io.mirrormap.cli.json.ValueFormat;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shapes;

/** The shapes of a map's keys and values, with their formats. A shape that is not known yet is the empty text. */
public final class Types {
    /** The types of a map that nothing has been written to. */
    public static final Types UNKNOWN = new Types("", "");

    private static final Types STRINGS = new Types(Scalar.STRING.text(), Scalar.STRING.text());

    private final String keyShape;
    private final String valueShape;
    private final ValueFormat key;
    private final ValueFormat value;

    /** The types with these shapes. */
    public Types(String keyShape, String valueShape) {
        this.keyShape = keyShape;
        this.valueShape = valueShape;
        this.key = ValueFormat.of(keyShape);
        this.value = ValueFormat.of(valueShape);
    }

    /** The keys' shape. */
    public String keyShape() {
        return keyShape;
    }

    /** The values' shape. */
    public String valueShape() {
        return valueShape;
    }

    /** The keys' format. */
    public ValueFormat key() {
        return key;
    }

    /** The values' format. */
    public ValueFormat value() {
        return value;
    }

    /** Whether both shapes are known. */
    public boolean isKnown() {
        return !keyShape.isEmpty() && !valueShape.isEmpty();
    }

    /**
     * The types by which to write into a map that holds {@code stored}: these, else the map's, else strings.
     *
     * @throws CommandException if the map cannot take them
     */
    public Types toWriteInto(Types stored) {
        Types chosen = or(stored).or(STRINGS);
        if (!stored.keyShape.isEmpty() && !stored.keyShape.equals(chosen.keyShape)) {
            throw new CommandException("the map's keys are " + Shapes.excerpt(stored.keyShape) + ", not "
                    + Shapes.excerpt(chosen.keyShape) + "; a map keeps its key type, so use a new map");
        }
        try {
            Shapes.merge(stored.valueShape, chosen.valueShape);
        } catch (IllegalArgumentException e) {
            throw new CommandException("the map holds other values: " + e.getMessage(), e);
        }
        return chosen;
    }

    /** These types, with {@code fallback}'s where they are not known. */
    public Types or(Types fallback) {
        return new Types(
                keyShape.isEmpty() ? fallback.keyShape : keyShape,
                valueShape.isEmpty() ? fallback.valueShape : valueShape);
    }
}

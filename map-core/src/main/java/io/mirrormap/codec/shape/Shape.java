package io.mirrormap.codec.shape;

import java.util.List;
import java.util.stream.Collectors;

/** A shape's text as a tree. {@link Shapes#parse} makes one. */
public sealed interface Shape
        permits Scalar,
                Shape.EnumOf,
                Shape.ListOf,
                Shape.SetOf,
                Shape.ArrayOf,
                Shape.MapOf,
                Shape.RecordOf,
                Shape.Opaque {
    /** Returns the one spelling of this shape. */
    String text();

    /** An enum, with its constants in the order of their ordinals. */
    record EnumOf(List<String> constants) implements Shape {
        @Override
        public String text() {
            return "enum(" + String.join(",", constants) + ")";
        }
    }

    /** A list, or an array of objects. */
    record ListOf(Shape element) implements Shape {
        @Override
        public String text() {
            return "list(" + nested(element) + ")";
        }
    }

    /** A set. */
    record SetOf(Shape element) implements Shape {
        @Override
        public String text() {
            return "set(" + nested(element) + ")";
        }
    }

    /** An array of a primitive type. */
    record ArrayOf(Scalar element) implements Shape {
        @Override
        public String text() {
            return "array(" + element.text() + ")";
        }
    }

    /** A map. */
    record MapOf(Shape key, Shape value) implements Shape {
        @Override
        public String text() {
            return "map(" + nested(key) + "," + nested(value) + ")";
        }
    }

    /** A record. */
    record RecordOf(List<Field> fields) implements Shape {
        @Override
        public String text() {
            return fields.stream().map(Field::text).collect(Collectors.joining(",", "record(", ")"));
        }
    }

    /** The bytes of a user's codec, of which only the name is known. */
    record Opaque(String name) implements Shape {
        @Override
        public String text() {
            return name;
        }
    }

    /** A record's field. One that is not primitive may be null. */
    record Field(String name, Shape shape, boolean primitive) {
        /** Returns the field as a record's shape spells it: a box has a question mark after its primitive's name. */
        public String text() {
            boolean box = !primitive && shape instanceof Scalar scalar && scalar.isPrimitive();
            return name + ":" + nested(shape) + (box ? "?" : "");
        }
    }

    private static String nested(Shape shape) {
        return shape instanceof Opaque opaque ? ShapeParser.quote(opaque.name()) : shape.text();
    }
}

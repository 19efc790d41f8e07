package io.mirrormap.codec.shape;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Reads a shape's text, which may come from a damaged file or from a peer. */
final class ShapeParser {
    private static final String PUNCTUATION = "(),:?";

    private final String text;
    private int at;

    private ShapeParser(String text) {
        this.text = text;
    }

    /** Whatever is not exactly the text of a built-in shape names a user's codec. */
    static Shape parse(String text) {
        if (text.length() <= Shapes.MAX_BYTES) {
            try {
                Shape shape = new ShapeParser(text).shape(0);
                if (shape.text().equals(text)) {
                    return shape;
                }
            } catch (IllegalArgumentException notBuiltIn) {
                return new Shape.Opaque(text);
            }
        }
        return new Shape.Opaque(text);
    }

    /** Spells a user's shape inside another shape, where its punctuation must not count. */
    static String quote(String name) {
        return "opaque(" + URLEncoder.encode(name, StandardCharsets.UTF_8) + ")";
    }

    private Shape shape(int depth) {
        require(depth <= Shapes.MAX_DEPTH);
        String word = word();
        if (!skip('(')) {
            return scalar(word);
        }
        Shape shape = switch (word) {
            case "enum" -> new Shape.EnumOf(items(this::word));
            case "list" -> new Shape.ListOf(shape(depth + 1));
            case "set" -> new Shape.SetOf(shape(depth + 1));
            case "array" -> array();
            case "map" -> map(depth + 1);
            case "record" -> record(depth + 1);
            case "opaque" -> new Shape.Opaque(URLDecoder.decode(word(), StandardCharsets.UTF_8));
            default -> throw malformed();
        };
        require(skip(')'));
        return shape;
    }

    private Scalar scalar(String word) {
        for (Scalar scalar : Scalar.values()) {
            if (scalar.text().equals(word)) {
                return scalar;
            }
        }
        throw malformed();
    }

    private Shape array() {
        Scalar element = scalar(word());
        require(element.isPrimitive());
        return new Shape.ArrayOf(element);
    }

    private Shape map(int depth) {
        Shape key = shape(depth);
        require(skip(','));
        return new Shape.MapOf(key, shape(depth));
    }

    private Shape record(int depth) {
        Set<String> names = new HashSet<>();
        return new Shape.RecordOf(items(() -> {
            String name = word();
            require(names.add(name) && skip(':'));
            Shape shape = shape(depth);
            boolean primitive = shape instanceof Scalar scalar && scalar.isPrimitive() && !skip('?');
            return new Shape.Field(name, shape, primitive);
        }));
    }

    private <T> List<T> items(Supplier<T> item) {
        List<T> items = new ArrayList<>();
        if (!text.startsWith(")", at)) {
            do {
                items.add(item.get());
            } while (skip(','));
        }
        return List.copyOf(items);
    }

    private String word() {
        int from = at;
        while (at < text.length() && PUNCTUATION.indexOf(text.charAt(at)) < 0) {
            at++;
        }
        require(at > from);
        return text.substring(from, at);
    }

    private boolean skip(char expected) {
        boolean found = at < text.length() && text.charAt(at) == expected;
        if (found) {
            at++;
        }
        return found;
    }

    private void require(boolean condition) {
        if (!condition) {
            throw malformed();
        }
    }

    private IllegalArgumentException malformed() {
        return new IllegalArgumentException("not a built-in shape at character " + at);
    }
}

package io.mirrormap.replication.spi;

import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.replication.config.MapConfig;
import java.util.Arrays;
import java.util.Map;

/** The shapes that a map's {@code keyClass} and {@code valueClass} fix, or "" where they fix none. */
public final class ConfiguredShapes {
    private static final Map<String, String> OTHER_NAMES =
            Map.of("CharSequence", "String", "StringBuilder", "String", "int", "Integer", "char", "Character");

    private ConfiguredShapes() {}

    public static String ofKeys(MapConfig config) {
        return config.keyClass().map(ConfiguredShapes::shapeOf).orElse("");
    }

    public static String ofValues(MapConfig config) {
        return config.valueClass().map(ConfiguredShapes::shapeOf).orElse("");
    }

    /** Knows the built-in types by name. Any other shape comes from the first process or peer that has the class. */
    private static String shapeOf(String className) {
        String name = OTHER_NAMES.getOrDefault(className, className);
        return Arrays.stream(Scalar.values())
                .filter(scalar -> name.equals(scalar.type().getName())
                        || name.equals(scalar.type().getSimpleName())
                        || (scalar.isPrimitive()
                                && name.equalsIgnoreCase(scalar.type().getSimpleName())))
                .map(Scalar::text)
                .findFirst()
                .orElse("");
    }
}

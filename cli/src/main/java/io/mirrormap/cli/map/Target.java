package io.mirrormap.cli.map;

import io.mirrormap.MirrorMap;

/** The map that {@code put}, {@code get} or {@code remove} works on. */
public interface Target extends AutoCloseable {
    /** What a command means to do with the map. */
    enum Access {
        READ,
        CHANGE,
        CREATE
    }

    /** The types that the map holds, unknown if it is new. It is an error if it is missing, unless it may be created. */
    Types types(Access access);

    /** Opens the map with these types. The caller closes it. */
    MirrorMap<Object, Object> open(Types types, Access access);

    @Override
    default void close() {}
}

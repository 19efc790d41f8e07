package io.mirrormap.replication.config;

import org.jspecify.annotations.Nullable;

/**
 * One key of a cluster file. The reader, the builders and the canonical text all work from these, so they cannot
 * disagree about a key's name, range or default.
 *
 * @param fallback the value when the key is left out, or null if it then has none
 */
record Key<T>(String name, Syntax<T> syntax, @Nullable T fallback) {
    /**
     * Reads a value.
     *
     * @throws IllegalArgumentException with a sentence that names the key, the value and the cure
     */
    T parse(String text) {
        try {
            return syntax.parser().apply(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + " " + Text.quote(text) + " " + e.getMessage(), e);
        }
    }

    String format(T value) {
        return syntax.printer().apply(value);
    }
}

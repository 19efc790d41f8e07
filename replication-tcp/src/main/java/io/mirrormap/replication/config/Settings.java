package io.mirrormap.replication.config;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The values of one section of a config, with the lines they came from. Configs hold a copy that nobody changes. */
final class Settings {
    private final List<Key<?>> keys;
    private final int line;
    private final Map<Key<?>, Object> values = new HashMap<>();
    private final Map<Key<?>, Integer> lines = new HashMap<>();
    private final Set<Key<?>> mentioned = new HashSet<>();

    Settings(List<Key<?>> keys) {
        this(keys, Problems.NO_LINE);
    }

    Settings(List<Key<?>> keys, int line) {
        this.keys = keys;
        this.line = line;
    }

    /** Copies the values. The lines stay behind, since the copy may part from the file. */
    Settings copy() {
        Settings copy = new Settings(keys);
        copy.values.putAll(values);
        copy.values.keySet().retainAll(mentioned);
        copy.mentioned.addAll(mentioned);
        return copy;
    }

    /** Sets a value from code, under the rules for a value in a file. */
    <T> void set(Key<T> key, T value) {
        try {
            read(key, key.format(value), Problems.NO_LINE);
        } catch (IllegalArgumentException e) {
            throw new ConfigException(String.valueOf(e.getMessage()));
        }
    }

    /** Gives a key a default that depends on other keys. A copy works it out afresh. */
    <T> void assume(Key<T> key, T value) {
        values.put(key, value);
    }

    void read(Key<?> key, String text, int atLine) {
        mention(key);
        values.put(key, key.parse(text));
        lines.put(key, atLine);
    }

    /** Notes that the user meant to give this key, so that a bad value is not also reported as a missing one. */
    void mention(Key<?> key) {
        mentioned.add(key);
    }

    boolean mentions(Key<?> key) {
        return mentioned.contains(key);
    }

    @SuppressWarnings("unchecked") // Only a key's own parser supplies its value.
    <T> Optional<T> find(Key<T> key) {
        T value = (T) values.get(key);
        return Optional.ofNullable(value == null ? key.fallback() : value);
    }

    <T> T get(Key<T> key) {
        return find(key).orElseThrow();
    }

    int line() {
        return line;
    }

    int line(Key<?> key) {
        return lines.getOrDefault(key, line);
    }

    /** Gives the text of every key that has a value, defaults included, in the order of the keys. */
    Map<Key<?>, String> effective() {
        Map<Key<?>, String> texts = new LinkedHashMap<>();
        for (Key<?> key : keys) {
            text(key).ifPresent(text -> texts.put(key, text));
        }
        return texts;
    }

    private <T> Optional<String> text(Key<T> key) {
        return find(key).map(key::format);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Settings that && effective().equals(that.effective());
    }

    @Override
    public int hashCode() {
        return effective().hashCode();
    }
}

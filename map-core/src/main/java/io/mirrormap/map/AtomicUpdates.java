package io.mirrormap.map;

import static java.util.Objects.requireNonNull;

import java.util.AbstractMap;
import java.util.Objects;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The methods of {@link ConcurrentMap} that read a value and then write, each as one case of {@link #update}. */
abstract class AtomicUpdates<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
    /** Null stands for an absent value, both before and after. */
    record Update<V>(Predicate<@Nullable V> condition, Function<@Nullable V, @Nullable V> change) {
        boolean applies(@Nullable V old) {
            return condition.test(old);
        }

        @Nullable
        V apply(@Nullable V old) {
            return change.apply(old);
        }
    }

    /**
     * Reads a key, and writes the update's result if it applies and the key has not changed meanwhile; if it has,
     * begins again. Returns the value that the key then has.
     */
    abstract @Nullable V update(K key, Update<V> update);

    /** Returns false for an object of another type than the keys. */
    abstract boolean isKey(Object key);

    /** Arrays and character sequences are copied in and out, so they too are compared by content. */
    static boolean sameValue(@Nullable Object stored, @Nullable Object other) {
        return stored instanceof CharSequence text && other instanceof CharSequence otherText
                ? CharSequence.compare(text, otherText) == 0
                : Objects.deepEquals(stored, other);
    }

    @Override
    public final boolean remove(Object key, @Nullable Object value) {
        return isKey(key) && value != null && replaceIfSame(asKey(key), value, null);
    }

    @Override
    public final boolean replace(K key, V oldValue, V newValue) {
        return replaceIfSame(key, requireNonNull(oldValue, "oldValue"), requireNonNull(newValue, "newValue"));
    }

    @Override
    public final @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
        requireNonNull(function, "function");
        return update(key, new Update<V>(Objects::isNull, old -> function.apply(key)));
    }

    @Override
    public final @Nullable V computeIfPresent(K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
        requireNonNull(function, "function");
        return update(key, new Update<V>(Objects::nonNull, old -> function.apply(key, requireNonNull(old))));
    }

    @Override
    public final @Nullable V compute(
            K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
        requireNonNull(function, "function");
        return update(key, new Update<V>(old -> true, old -> function.apply(key, old)));
    }

    @Override
    public final @Nullable V merge(K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
        requireNonNull(value, "value");
        requireNonNull(function, "function");
        return update(key, new Update<V>(old -> true, old -> old == null ? value : function.apply(old, value)));
    }

    @Override
    public final void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
        requireNonNull(function, "function");
        for (K key : keySet()) {
            computeIfPresent(key, (same, old) -> requireNonNull(function.apply(same, old), "value"));
        }
    }

    @Override
    public final boolean containsValue(Object value) {
        requireNonNull(value, "value");
        return values().stream().anyMatch(stored -> sameValue(stored, value));
    }

    @SuppressWarnings("unchecked") // A user's codec throws ClassCastException at a foreign type, as Map allows.
    final K asKey(Object key) {
        return (K) key;
    }

    private boolean replaceIfSame(K key, Object expected, @Nullable V value) {
        boolean[] same = {false};
        update(key, new Update<V>(old -> same[0] = sameValue(old, expected), old -> value));
        return same[0];
    }
}

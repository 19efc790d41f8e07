package io.mirrormap.map;

import static java.util.Objects.requireNonNull;

import io.mirrormap.EntryVisitor;
import io.mirrormap.MirrorMap;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What the map over a file and the partitioned map have in common: the methods that read a value and then write, each
 * as one case of {@link #update}, and those that walk a {@link #cursor}.
 */
public abstract class AtomicUpdates<K, V> extends AbstractMap<K, V> implements MirrorMap<K, V> {
    /** Null stands for an absent value, both before and after. */
    public record Update<V>(Predicate<@Nullable V> condition, Function<@Nullable V, @Nullable V> change) {
        public boolean applies(@Nullable V old) {
            return condition.test(old);
        }

        public @Nullable V apply(@Nullable V old) {
            return change.apply(old);
        }
    }

    /**
     * Reads a key, and writes the update's result if it applies and the key has not changed meanwhile; if it has,
     * begins again. Returns the value that the key then has.
     */
    protected abstract @Nullable V update(K key, Update<V> update);

    /** Returns false for an object of another type than the keys. */
    protected abstract boolean isKey(Object key);

    protected abstract EntryCursor<K, V> cursor();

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

    @Override
    public final int size() {
        return (int) Math.min(longSize(), Integer.MAX_VALUE);
    }

    @Override
    public final void visit(EntryVisitor<? super K, ? super V> visitor) {
        for (EntryCursor<K, V> cursor = cursor(); cursor.advance(true); ) {
            visitor.visit(cursor.key(), cursor.value());
        }
    }

    @Override
    public final void forEach(BiConsumer<? super K, ? super V> action) {
        requireNonNull(action, "action");
        for (EntryCursor<K, V> cursor = cursor(); cursor.advance(false); ) {
            action.accept(cursor.key(), cursor.value());
        }
    }

    @Override
    public final Set<Entry<K, V>> entrySet() {
        return new Views.EntrySet<>(this);
    }

    @Override
    public final Set<K> keySet() {
        return new Views.KeySet<>(this);
    }

    @Override
    public final Collection<V> values() {
        return new Views.Values<>(this);
    }

    @SuppressWarnings("unchecked") // A user's codec throws ClassCastException at a foreign type, as Map allows.
    protected final K asKey(Object key) {
        return (K) key;
    }

    private boolean replaceIfSame(K key, Object expected, @Nullable V value) {
        boolean[] same = {false};
        update(key, new Update<V>(old -> same[0] = sameValue(old, expected), old -> value));
        return same[0];
    }
}

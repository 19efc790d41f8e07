package io.mirrormap.partition.request;

import static java.util.Objects.requireNonNull;

import io.mirrormap.map.EntryCursor;
import org.jspecify.annotations.Nullable;

/** Decodes the entries of a {@link Scan}. */
final class ScanCursor<K, V> implements EntryCursor<K, V> {
    private final Scan scan;
    private final Encoding<K> keys;
    private final Encoding<V> values;
    private @Nullable K key;
    private @Nullable V value;

    ScanCursor(Scan scan, Encoding<K> keys, Encoding<V> values) {
        this.scan = scan;
        this.keys = keys;
        this.values = values;
    }

    @Override
    public boolean advance(boolean reuse) {
        Scan.Item item = scan.next();
        if (item != null) {
            key = keys.decode(item.key(), reuse ? key : null);
            value = values.decode(item.value(), reuse ? value : null);
        }
        return item != null;
    }

    @Override
    public boolean advanceKey() {
        Scan.Item item = scan.next();
        if (item != null) {
            key = keys.decode(item.key(), null);
        }
        return item != null;
    }

    @Override
    public K key() {
        return requireNonNull(key);
    }

    @Override
    public V value() {
        return requireNonNull(value);
    }
}

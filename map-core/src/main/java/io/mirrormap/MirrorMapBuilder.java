package io.mirrormap;

import io.mirrormap.codec.Codec;
import io.mirrormap.codec.shape.Shapes;
import io.mirrormap.file.Settings;
import io.mirrormap.map.MapOptions;
import io.mirrormap.map.MappedMap;
import io.mirrormap.store.PrivateStores;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Opens {@link MirrorMap}s. Nothing needs setting. The time to live and the caps are kept in the file and bind every
 * process; where they are not set here, the file's stay. The rest applies to this handle. Not thread-safe.
 */
public final class MirrorMapBuilder<K, V> {
    private final Codec<K> keyCodec;
    private final Codec<V> valueCodec;
    private final StoreOptions storeOptions = new StoreOptions();
    private Function<Settings, Settings> settings = Function.identity();
    private long expectedEntries;
    private boolean readOnly;
    private boolean checkedReads;
    private Duration flushInterval = Duration.ZERO;
    private @Nullable Acknowledgement acknowledgement;

    MirrorMapBuilder(Codec<K> keyCodec, Codec<V> valueCodec) {
        this.keyCodec = MappedMap.requireFitForKeys(keyCodec);
        this.valueCodec = valueCodec;
        storeOptions.keyShape(Shapes.of(keyCodec)).valueShape(Shapes.of(valueCodec));
    }

    /** Hints at the number of entries, which spares the indexes their growing. It is no limit. */
    public MirrorMapBuilder<K, V> expectedEntries(long entries) {
        expectedEntries = notNegative("expectedEntries", entries);
        return this;
    }

    /** Makes entries expire this long after their last write; zero for never, which is a new file's setting. */
    public MirrorMapBuilder<K, V> timeToLive(Duration timeToLive) {
        notNegative("timeToLive", timeToLive);
        settings = settings.andThen(old -> old.withTimeToLive(timeToLive));
        return this;
    }

    /** Caps the number of entries; zero for no cap. A map has one policy for both of its caps. */
    public MirrorMapBuilder<K, V> maxEntries(long entries, WhenFull whenFull) {
        notNegative("maxEntries", entries);
        Objects.requireNonNull(whenFull, "whenFull");
        settings = settings.andThen(old -> old.withCaps(entries, old.maxBytes(), whenFull));
        return this;
    }

    /** Caps {@link MapStatistics#entryBytes()}; zero for no cap. A map has one policy for both of its caps. */
    public MirrorMapBuilder<K, V> maxBytes(long bytes, WhenFull whenFull) {
        notNegative("maxBytes", bytes);
        Objects.requireNonNull(whenFull, "whenFull");
        settings = settings.andThen(old -> old.withCaps(old.maxEntries(), bytes, whenFull));
        return this;
    }

    /**
     * Makes every read verify its entry's checksum, and throw {@link MapFileException} at a damaged one. Off by
     * default; entries are verified in any case after a crash, and before they go to a peer.
     */
    public MirrorMapBuilder<K, V> checkedReads(boolean checked) {
        checkedReads = checked;
        return this;
    }

    /** Sets how long a write waits for a live process that holds its segment, and may be paused. 30 s by default. */
    public MirrorMapBuilder<K, V> lockTimeout(Duration timeout) {
        storeOptions.lockTimeout(notNegative("lockTimeout", timeout));
        return this;
    }

    /** Has {@link MirrorMap#force()} called in the background with this pause between calls; zero for never. */
    public MirrorMapBuilder<K, V> flushInterval(Duration interval) {
        flushInterval = notNegative("flushInterval", interval);
        return this;
    }

    /** Opens an existing file for reading only, which needs no write permission anywhere. */
    public MirrorMapBuilder<K, V> readOnly() {
        readOnly = true;
        storeOptions.readOnly(true);
        return this;
    }

    /** Sets the permissions of a file that has to be made. By default only its owner may read and write it. */
    public MirrorMapBuilder<K, V> filePermissions(Set<PosixFilePermission> permissions) {
        storeOptions.permissions(permissions);
        return this;
    }

    /** Sets what this handle's writes wait for. By default that is what the cluster's config says for the map. */
    public MirrorMapBuilder<K, V> acknowledgement(Acknowledgement value) {
        acknowledgement = Objects.requireNonNull(value, "acknowledgement");
        return this;
    }

    /**
     * Opens the map in a file, and makes the file and its folder if they are missing. Beside it goes a file with
     * {@code .lock} added to the name, which must be left alone while the map is open.
     *
     * @throws MapFileException if the file is no map, is cut short, or has a newer format or other shapes; it is left
     *     as it was
     */
    public MirrorMap<K, V> open(Path file) {
        return over(Store.open(file, storeOptions), false);
    }

    /** Makes an off-heap map that has no name, that no other process sees, and that is gone once it is closed. */
    public MirrorMap<K, V> create() {
        if (readOnly) {
            throw new IllegalStateException("a private map starts empty, so it cannot be read-only; use open(path)");
        }
        return over(PrivateStores.create(storeOptions), true);
    }

    private MirrorMap<K, V> over(Store opened, boolean isPrivate) {
        try (Store store = opened) {
            // Only its primaries may write a partitioned map.
            boolean writable = !readOnly && !store.settings().partitioned();
            if (writable) {
                store.updateSettings(settings::apply);
                store.expectEntries(expectedEntries);
            }
            MapOptions options = new MapOptions(writable, checkedReads, flushInterval, acknowledgement, isPrivate);
            return MappedMap.over(store, keyCodec, valueCodec, options);
        }
    }

    private static long notNegative(String name, long value) {
        if (value < 0) {
            throw new IllegalArgumentException(name + " is " + value + "; it must be zero or more");
        }
        return value;
    }

    private static Duration notNegative(String name, Duration value) {
        if (value.isNegative()) {
            throw new IllegalArgumentException(name + " is " + value + "; it must be zero or more");
        }
        return value;
    }
}

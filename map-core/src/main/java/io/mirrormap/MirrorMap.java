package io.mirrormap;

import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import io.mirrormap.store.Replacements;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/**
 * A {@link ConcurrentMap} that lives off-heap in a file, which any number of threads and processes may use at once.
 *
 * <ul>
 *   <li>Every operation on one key is atomic across the processes of a host, and a write that has returned survives
 *       the death of any of them. Reads take no lock and never wait.
 *   <li>Keys and values are copied in and out, and neither may be null. Keys are equal when they encode alike.
 *   <li>The functions given to {@code compute} and {@code merge} run without a lock, and again if the key changed
 *       meanwhile. They should have no side effects, and must not write their own key.
 *   <li>Iteration is weakly consistent: a key that is there throughout is seen exactly once, and the loop may write.
 *   <li>Each write starts the key's time to live anew.
 * </ul>
 *
 * <p>A write may throw {@link MapFullException} or {@link LockTimeoutException}, and then has changed nothing. A closed
 * map throws {@link IllegalStateException}, and a read-only one {@link UnsupportedOperationException} on writes. An
 * interrupt disturbs nothing but a wait for peers.
 *
 * <p>Only MirrorMap implements this interface; it may gain methods.
 */
public interface MirrorMap<K, V> extends ConcurrentMap<K, V>, AutoCloseable {
    /**
     * Starts on a map of types that have {@linkplain Codecs#of built-in codecs}.
     *
     * @throws IllegalArgumentException if a type has none, or is unfit for a key
     */
    static <K, V> MirrorMapBuilder<K, V> builder(Class<K> keyType, Class<V> valueType) {
        return builder(Codecs.forKey(keyType), Codecs.of(valueType));
    }

    /**
     * Starts on a map with the given codecs.
     *
     * @throws IllegalArgumentException if the key codec is not {@linkplain Codec#isCanonical canonical}
     */
    static <K, V> MirrorMapBuilder<K, V> builder(Codec<K> keyCodec, Codec<V> valueCodec) {
        return new MirrorMapBuilder<>(keyCodec, valueCodec);
    }

    /** Checks every entry and the structure of a map file, which may be in use, and changes nothing. */
    static Verification verify(Path file) {
        try (Store store = Store.open(file, new StoreOptions().readOnly(true))) {
            return store.verify(segments -> {});
        }
    }

    /**
     * Rewrites a map file without its free space and damaged entries, and returns the bytes given back. It needs room
     * for the new file beside the old.
     *
     * @throws MapFileException naming the holders, while the map is open anywhere
     */
    static long compact(Path file) {
        return Replacements.compact(file, segments -> {});
    }

    /**
     * As {@link #get}, but lets the codec decode into {@code reuse}. Use the result: it is another object where the
     * codec cannot reuse this one, and null, with {@code reuse} untouched, if the key is absent.
     */
    @Nullable
    V getUsing(K key, @Nullable V reuse);

    /** As {@link #put}, without fetching the old value. Allocates nothing. */
    void set(K key, V value);

    /** As {@link #set(Object, Object)}, with a positive time to live in place of the map's. */
    void set(K key, V value, Duration timeToLive);

    /** As {@link #remove(Object)}, without fetching the old value. Returns whether there was one. */
    boolean delete(K key);

    /** As {@link #size}. Constant time, but for the segments that hold expired entries that are not yet reclaimed. */
    long longSize();

    /** Shows each entry to a visitor, in reused objects, as weakly consistent as iteration. */
    void visit(EntryVisitor<? super K, ? super V> visitor);

    /** Tells a listener of the changes from now on. A file takes 63 listeners; a read-only map takes none. */
    Subscription listen(MapListener<? super K, ? super V> listener);

    /** Returns once every earlier write, of any process, is on the disk. Only power loss calls for this. */
    void force();

    /** Copies the map, while it is in use, to a new file. Each entry is whole; they need not be of one instant. */
    void backup(Path target);

    /** Returns the counts that the file keeps. */
    MapStatistics statistics();

    /** Returns a view whose writes wait for this acknowledgement. Closing either closes both. */
    MirrorMap<K, V> withAcknowledgement(Acknowledgement acknowledgement);

    /**
     * Writes now, and returns a future of the acknowledgement. At the map's time-out the future fails with {@link
     * OutcomeUnknownException} or completes, as its {@link OnTimeout} says.
     */
    CompletableFuture<Void> setAsync(K key, V value, Acknowledgement acknowledgement);

    /** As {@link #setAsync}, for a remove. */
    CompletableFuture<Void> deleteAsync(K key, Acknowledgement acknowledgement);

    /** Waits until every peer has this host's earlier writes. Returns false at the time-out or an interrupt. */
    boolean awaitReplicated(Duration timeout);

    /**
     * Closes this handle; other threads that use it get {@link IllegalStateException}. The last to close a file
     * flushes it. Closing again does nothing.
     */
    @Override
    void close();
}

package io.mirrormap.partition.request;

import io.mirrormap.Acknowledgement;
import io.mirrormap.MapListener;
import io.mirrormap.MapStatistics;
import io.mirrormap.Subscription;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.shape.Shapes;
import io.mirrormap.map.AtomicUpdates;
import io.mirrormap.map.EntryCursor;
import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.PartitionedMap;
import io.mirrormap.partition.request.Operation.Verb;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The {@code ConcurrentMap} over a partitioned map: each method encodes, asks a primary and decodes.
 *
 * <p>No function of the user's leaves this host. {@code compute} and its kin read, call the function here, and write on
 * condition that the bytes are still those that were read.
 */
public final class RoutedMap<K, V> extends AtomicUpdates<K, V> implements PartitionedMap<K, V> {
    private final Caller caller;
    private final Encoding<K> keys;
    private final Encoding<V> values;
    private final int backups;
    private final boolean backupReads;
    private final long defaultTtlMicros;

    private RoutedMap(Caller caller, Encoding<K> keys, Encoding<V> values, int backups, boolean backupReads) {
        this.caller = caller;
        this.keys = keys;
        this.values = values;
        this.backups = backups;
        this.backupReads = backupReads;
        this.defaultTtlMicros = micros(caller.route().config().timeToLive());
    }

    public static <K, V> PartitionedMap<K, V> of(Router router, Route route, Codec<K> keyCodec, Codec<V> valueCodec) {
        return new RoutedMap<>(
                new Caller(router, new Binding(route, Shapes.of(keyCodec), Shapes.of(valueCodec))),
                Encoding.ofKeys(keyCodec),
                Encoding.ofValues(valueCodec),
                backupsFor(route.config().acknowledgement(), route),
                route.config().readFromBackup());
    }

    @Override
    public @Nullable V get(Object key) {
        return values.decodeOrNull(read(key));
    }

    @Override
    public @Nullable V getUsing(K key, @Nullable V reuse) {
        byte[] bytes = read(key);
        return bytes == null ? null : values.decode(bytes, reuse);
    }

    @Override
    public boolean containsKey(Object key) {
        return read(key) != null;
    }

    @Override
    public @Nullable V put(K key, V value) {
        return exchange(Verb.WRITE, keys.encode(key), values.encode(value));
    }

    @Override
    public @Nullable V putIfAbsent(K key, V value) {
        return exchange(Verb.WRITE_IF_ABSENT, keys.encode(key), values.encode(value));
    }

    @Override
    public @Nullable V replace(K key, V value) {
        return exchange(Verb.WRITE_IF_PRESENT, keys.encode(key), values.encode(value));
    }

    @Override
    public @Nullable V remove(Object key) {
        return isKey(key) ? exchange(Verb.WRITE_IF_PRESENT, keys.encode(asKey(key)), null) : null;
    }

    @Override
    public void set(K key, V value) {
        caller.write(setting(key, value, defaultTtlMicros, backups));
    }

    @Override
    public void set(K key, V value, Duration timeToLive) {
        if (timeToLive.isNegative() || timeToLive.isZero()) {
            throw new IllegalArgumentException("a time to live must be positive, not " + timeToLive);
        }
        caller.write(setting(key, value, Math.max(1, micros(timeToLive)), backups));
    }

    @Override
    public boolean delete(K key) {
        return caller.write(deleting(keys.encode(key), backups)).isDone();
    }

    @Override
    public CompletableFuture<Void> setAsync(K key, V value, Acknowledgement acknowledgement) {
        return later(setting(key, value, defaultTtlMicros, backupsFor(acknowledgement, caller.route())));
    }

    @Override
    public CompletableFuture<Void> deleteAsync(K key, Acknowledgement acknowledgement) {
        return later(deleting(keys.encode(key), backupsFor(acknowledgement, caller.route())));
    }

    @Override
    public void putAll(Map<? extends K, ? extends V> entries) {
        Slots.Pipeline pipeline = new Slots.Pipeline(caller);
        entries.forEach((key, value) -> pipeline.write(setting(key, value, defaultTtlMicros, backups)));
        pipeline.finish();
    }

    @Override
    public void clear() {
        Slots.Pipeline pipeline = new Slots.Pipeline(caller);
        Scan scan = scan();
        for (Scan.Item item; (item = scan.next()) != null; ) {
            pipeline.write(deleting(item.key(), backups));
        }
        pipeline.finish();
    }

    @Override
    public long longSize() {
        return Arrays.stream(Slots.counts(caller, backups)).sum();
    }

    @Override
    public void backup(Path target) {
        Export.write(scan(), keys, values, target);
    }

    @Override
    public boolean awaitReplicated(Duration timeout) {
        return Slots.awaitReplicated(caller, timeout);
    }

    @Override
    public ClusterStatus.Slot owners(K key) {
        byte[] bytes = keys.encode(key);
        if (caller.route().view() == null) {
            // Waits for the table, or fails with the reason why there is none.
            caller.read(bytes, backups, false);
        }
        return Objects.requireNonNull(caller.route().view()).describe(Caller.slotOf(bytes));
    }

    @Override
    public PartitionedMap<K, V> withReadFromBackup() {
        return new RoutedMap<>(caller, keys, values, backups, true);
    }

    @Override
    public PartitionedMap<K, V> withAcknowledgement(Acknowledgement acknowledgement) {
        return new RoutedMap<>(caller, keys, values, backupsFor(acknowledgement, caller.route()), backupReads);
    }

    @Override
    public Subscription listen(MapListener<? super K, ? super V> listener) {
        throw new UnsupportedOperationException("a partitioned map has no listeners, as no host sees all its changes;"
                + " use a mirrored map for data that has to be watched");
    }

    @Override
    public void force() {
        local().force();
    }

    @Override
    public MapStatistics statistics() {
        return local().statistics();
    }

    @Override
    public void close() {
        caller.close();
    }

    @Override
    protected EntryCursor<K, V> cursor() {
        return new ScanCursor<>(scan(), keys, values);
    }

    @Override
    protected boolean isKey(Object key) {
        return keys.accepts(key);
    }

    @Override
    protected @Nullable V update(K key, Update<V> update) {
        byte[] encoded = keys.encode(key);
        byte[] held = caller.read(encoded, backups, false);
        while (true) {
            V old = values.decodeOrNull(held);
            if (!update.applies(old)) {
                return old;
            }
            V next = update.apply(old);
            if (held == null && next == null) {
                return null;
            }
            if (held != null && next != null) {
                values.requireWhole(held);
            }
            Verb verb = held == null ? Verb.WRITE_IF_ABSENT : Verb.WRITE_IF_EQUAL;
            Reply reply = write(verb, encoded, next == null ? null : values.encode(next), held);
            if (reply.isDone()) {
                return next;
            }
            held = reply.value();
        }
    }

    private Scan scan() {
        return new Scan(caller, backups);
    }

    private byte @Nullable [] read(Object key) {
        return isKey(key) ? caller.read(keys.encode(asKey(key)), backups, backupReads) : null;
    }

    private @Nullable V exchange(Verb verb, byte[] key, byte @Nullable [] value) {
        return values.decodeOrNull(write(verb, key, value, null).value());
    }

    private Reply write(Verb verb, byte[] key, byte @Nullable [] value, byte @Nullable [] expected) {
        long ttlMicros = value == null ? 0 : defaultTtlMicros;
        return caller.write(new Operation(verb, Caller.slotOf(key), key, value, expected, true, ttlMicros, backups));
    }

    private Operation setting(K key, V value, long ttlMicros, int awaited) {
        byte[] bytes = keys.encode(key);
        return new Operation(
                Verb.WRITE, Caller.slotOf(bytes), bytes, values.encode(value), null, false, ttlMicros, awaited);
    }

    private static Operation deleting(byte[] key, int awaited) {
        return new Operation(Verb.WRITE_IF_PRESENT, Caller.slotOf(key), key, null, null, false, 0, awaited);
    }

    /** Completes off the replicator thread, so that what the user chains to it may block. */
    private CompletableFuture<Void> later(Operation operation) {
        return caller.writeAsync(operation)
                .whenCompleteAsync((reply, failure) -> {})
                .thenRun(() -> {});
    }

    private LocalSlots local() {
        caller.requireOpen();
        LocalSlots local = caller.route().local();
        if (local == null) {
            throw new UnsupportedOperationException("a client has no file; call this on a host's map");
        }
        return local;
    }

    private static int backupsFor(Acknowledgement acknowledgement, Route route) {
        int copies = route.config().replicationFactor();
        int needed = acknowledgement.peersNeeded(copies);
        if (needed >= copies) {
            throw new IllegalArgumentException(acknowledgement + " needs more hosts than the " + copies
                    + " that hold each key of map \"" + route.config().name() + "\"; use a smaller quorum");
        }
        return acknowledgement.equals(Acknowledgement.ALL) ? Operation.ALL_BACKUPS : needed;
    }

    /** Capped at a thousand years, so that adding it to the time cannot overflow. */
    private static long micros(Duration duration) {
        return Math.min(TimeUnit.MICROSECONDS.convert(duration), TimeUnit.DAYS.toMicros(365_000));
    }
}

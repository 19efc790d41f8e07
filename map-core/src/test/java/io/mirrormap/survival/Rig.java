package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MirrorMap;
import io.mirrormap.Verification;
import io.mirrormap.codec.Codecs;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.feed.Replica;
import io.mirrormap.file.FileInternals;
import io.mirrormap.file.Layout;
import io.mirrormap.map.MappedMap;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Stands for one process with a map open: it has no threads, its own clock, and a model of what it writes. */
final class Rig implements AutoCloseable {
    static final long START_MICROS = 1_800_000_000_000_000L;
    /** The logger of the library, held here because the logging framework forgets one that nobody holds. */
    static final Logger LOG = Logger.getLogger("io.mirrormap");

    final Path path;
    final AtomicLong clock;
    long bootId;
    Ledger ledger;
    Store store;
    MirrorMap<Long, byte[]> map;
    Replica replica;
    private final SplittableRandom random = new SplittableRandom(7);

    Rig(Path path) {
        this(path, new AtomicLong(START_MICROS), 1, new Ledger());
    }

    private Rig(Path path, AtomicLong clock, long bootId, Ledger ledger) {
        this.path = path;
        this.clock = clock;
        this.bootId = bootId;
        this.ledger = ledger;
    }

    /** Thousands of recoveries would each log a warning. */
    static void silenceLog(boolean silent) {
        LOG.setLevel(silent ? Level.OFF : null);
    }

    /** Returns another process that expects the same entries in a file, and has not opened it yet. */
    Rig heirAt(Path file) {
        return new Rig(file, new AtomicLong(clock.get()), bootId, ledger);
    }

    StoreOptions options() {
        return new StoreOptions()
                .shared(false)
                .housekeeping(false)
                .durable(false)
                .lockTimeout(Duration.ofSeconds(10))
                .clock(clock::get)
                .random(random::nextLong)
                .bootId(bootId);
    }

    Rig open() {
        store = Store.open(path, options());
        replica = new Replica(store);
        map = MappedMap.over(store, Codecs.of(Long.class), Codecs.of(byte[].class));
        return this;
    }

    void put(long key, int length) {
        put(key, length, null);
    }

    void put(long key, int length, Duration timeToLive) {
        long version = ledger.nextVersion();
        ledger.begin(key, version);
        clock.incrementAndGet();
        if (timeToLive == null) {
            map.set(key, Payloads.of(key, version, length));
        } else {
            map.set(key, Payloads.of(key, version, length), timeToLive);
        }
        ledger.settle();
    }

    void remove(long key) {
        ledger.begin(key, 0);
        map.delete(key);
        ledger.settle();
    }

    /** Makes this host 1 of two, so that removes leave tombstones. */
    void joinCluster() {
        replica.join(1, new long[] {0b110});
        assertThat(replica.tryLead()).isTrue();
    }

    /** Checks the map against the model by look-up, by iteration and by size, and makes the model exact. */
    void assertMatchesLedger() {
        ledger = ledger.resolve(map::get);
        Map<Long, Long> expected = new HashMap<>();
        ledger.keys().forEach(key -> expected.put(key, ledger.versionOf(key)));
        expected.values().removeIf(version -> version == 0);
        Map<Long, Long> seen = new HashMap<>();
        map.forEach((key, value) -> seen.merge(key, Payloads.version(value), (one, other) -> -1L));
        assertThat(seen).isEqualTo(expected);
        assertThat(map.size()).isEqualTo(expected.size());
    }

    /** The validator of the whole file. It first does what the next replicator and the housekeeper would. */
    static void assertSound(Store store) {
        Replica next = new Replica(store);
        next.tryLead();
        store.housekeep();
        next.resign();
        Verification verification = store.verify(segments -> {});
        assertThat(verification.problems()).isEmpty();
        assertThat(verification.damagedEntries()).isZero();
        FileInternals.assertNoPageIsLost(store.file());
    }

    long salvageId() {
        return store.file().control().get(Layout.SALVAGE_ID);
    }

    long[] sequences() {
        long[] sequences = new long[Segments.COUNT];
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            sequences[segment] = store.sequence(segment);
        }
        return sequences;
    }

    /** Returns the keys that the change feed gives a consumer with these cursors. */
    Set<Long> keysChangedAfter(long[] sequences) {
        Set<Long> keys = new HashSet<>();
        FeedReader feed = new FeedReader(store);
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            feed.start(segment, sequences[segment]);
            for (EntryView entry = feed.next(); entry != null; entry = feed.next()) {
                keys.add(ByteBuffer.wrap(entry.array())
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .getLong(entry.keyOffset()));
            }
        }
        assertThat(feed.damaged()).isZero();
        return keys;
    }

    /** Closes the file cleanly. */
    void leave() {
        map.close();
        store.close();
    }

    /** Dies, unless it has left. */
    @Override
    public void close() {
        if (store != null) {
            store.abandon();
        }
    }
}

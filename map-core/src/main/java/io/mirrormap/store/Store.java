package io.mirrormap.store;

import io.mirrormap.MapFileException;
import io.mirrormap.MapStatistics;
import io.mirrormap.Verification;
import io.mirrormap.codec.shape.Shapes;
import io.mirrormap.file.Consumers;
import io.mirrormap.file.Control;
import io.mirrormap.file.Description;
import io.mirrormap.file.FileOptions;
import io.mirrormap.file.Identity;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.Processes;
import io.mirrormap.file.Settings;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An open map file of encoded entries: it joins the parts, and counts its users. Thread-safe. The handles of one file
 * in one class loader share a store, so that their writers and their replicator wake each other directly.
 */
public final class Store implements AutoCloseable {
    /** Guards itself, and every store's count. */
    private static final Map<String, Store> SHARED = new HashMap<>();

    private final MapFile file;
    private final Control control;
    private final LongSupplier clock;
    private final LongSupplier random;
    private final SegmentLocks locks;
    private final Editor editor;
    private final Reader reader;
    private final Writer writer;
    private final Sweeper sweeper;
    private final Caps caps;
    private final Verifier verifier;
    private final Housekeeper housekeeper;
    private final Acknowledgements acknowledgements;
    private final @Nullable Future<?> housekeeping;
    private int users = 1;

    private Store(MapFile file, StoreOptions options) {
        this.file = file;
        control = file.control();
        clock = options.clock;
        random = options.random;
        Blocks blocks = new Blocks(file);
        Rebuilder rebuilder = new Rebuilder(file, blocks);
        locks = new SegmentLocks(file, rebuilder);
        editor = new Editor(file, blocks);
        reader = new Reader(file, locks, clock);
        sweeper = new Sweeper(file, locks, editor, blocks);
        writer = new Writer(file, locks, editor, blocks, sweeper, clock);
        caps = new Caps(file, reader, writer, sweeper, locks, clock);
        verifier = new Verifier(file, reader, locks, blocks);
        housekeeper = new Housekeeper(file, sweeper, clock);
        acknowledgements = new Acknowledgements(file);
        if (!file.isReadOnly()) {
            recover(new Salvager(file, editor, rebuilder), options.distrust);
            adoptShapes(options.keyShape, options.valueShape);
        }
        housekeeping = options.housekeeping && !file.isReadOnly() ? housekeeper.schedule() : null;
    }

    /** Opens a file, or makes it. The first to open a file that was not closed cleanly checks all of it. */
    public static Store open(Path path, StoreOptions options) {
        boolean shared = options.shared && !options.readOnly;
        Store store = shared ? retainShared(MapFile.keyOf(path) + options.lockTimeout) : null;
        if (store != null) {
            try {
                store.adoptShapes(options.keyShape, options.valueShape);
                return store;
            } catch (RuntimeException e) {
                store.close();
                throw e;
            }
        }
        store = MapFile.open(path, fileOptions(path, options), file -> new Store(file, options));
        if (shared) {
            synchronized (SHARED) {
                SHARED.putIfAbsent(store.file.key() + options.lockTimeout, store);
            }
        }
        return store;
    }

    /** Renames a file that nobody has open, and returns its new path. */
    public static Path setAside(Path path) {
        return Replacements.setAside(path);
    }

    public Store retain() {
        synchronized (SHARED) {
            if (users == 0) {
                throw MapFile.closed(path());
            }
            users++;
        }
        return this;
    }

    /** Gives up one count; the last closes the file. */
    @Override
    public void close() {
        if (release(false)) {
            try {
                if (!file.isReadOnly()) {
                    file.releaseDeadLocks();
                }
            } catch (IllegalStateException declaredDead) {
                // Then the file is the others' to tidy.
            } finally {
                file.close();
            }
        }
    }

    /** Leaves the file as {@code kill -9} would, whatever the count. */
    public void abandon() {
        if (release(true)) {
            file.abandon();
        }
    }

    public MapFile file() {
        return file;
    }

    public Reader reader() {
        return reader;
    }

    public Writer writer() {
        return writer;
    }

    public Caps caps() {
        return caps;
    }

    public Sweeper sweeper() {
        return sweeper;
    }

    public SegmentLocks locks() {
        return locks;
    }

    public Acknowledgements acknowledgements() {
        return acknowledgements;
    }

    public Fetcher newFetcher(boolean checked) {
        return new Fetcher(file, reader, locks, checked);
    }

    public WordReader newWordReader() {
        return new WordReader(file);
    }

    public ShortKeyReader newShortKeyReader() {
        return new ShortKeyReader(file, reader);
    }

    public TagScan newTagScan() {
        return new TagScan(file, reader);
    }

    public TagRing newTagRing() {
        return new TagRing(file, reader);
    }

    public Merger newMerger() {
        return new Merger(file, locks, editor, newFetcher(false), clock);
    }

    public Path path() {
        return file.path();
    }

    public long now() {
        return clock.getAsLong();
    }

    public long incarnation() {
        return file.identity().incarnation();
    }

    public String keyShape() {
        return description().keyShape();
    }

    public String valueShape() {
        return description().valueShape();
    }

    /** Returns 0 if the file belongs to no cluster. */
    public int hostId() {
        return description().hostId();
    }

    public int[] members() {
        return description().members().stream().mapToInt(Integer::intValue).toArray();
    }

    public Settings settings() {
        return description().settings();
    }

    public void updateSettings(UnaryOperator<Settings> change) {
        file.descriptions().update(old -> old.withSettings(change.apply(old.settings())));
    }

    /** Refuses shapes that do not fit the file's, and records those that say more. */
    public void adoptShapes(String keyShape, String valueShape) {
        if (file.isReadOnly()) {
            withShapes(path(), description(), keyShape, valueShape);
        } else {
            file.descriptions().update(old -> withShapes(path(), old, keyShape, valueShape));
        }
    }

    public long sequence(int segment) {
        return reader.sequence(segment);
    }

    /** Returns the sum of the segments' sequences. */
    public long changes() {
        return control.sumOfSegments(Layout.SEGMENT_SEQUENCE);
    }

    /** Counts the entries with a value, the expired ones that are not yet reclaimed included. */
    public long entries(int segment) {
        return control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_ENTRIES);
    }

    public long damagedEntries() {
        return control.getAcquire(Layout.DAMAGED);
    }

    public @Nullable PeerState peerIfPresent(int hostId) {
        return acknowledgements.peer(hostId);
    }

    public PeerState peer(int hostId) {
        return new PeerState(file.heap(), file.pages().peerTable(Objects.checkIndex(hostId, Layout.PEER_COUNT)));
    }

    /** Returns whether some process replicates the file now; if none does, the peers' states are old. */
    public boolean isReplicated() {
        return file.consumers().isTaken(Consumers.REPLICATOR);
    }

    public List<Processes.Attached> attachedProcesses() {
        return file.processes().attached();
    }

    public MapStatistics statistics() {
        return new Counts(
                control.sumOfSegments(Layout.SEGMENT_ENTRIES),
                control.sumOfSegments(Layout.SEGMENT_TOMBSTONES),
                control.sumOfSegments(Layout.SEGMENT_ENTRY_BYTES),
                file.pages().table().end(),
                changes(),
                control.getAcquire(Layout.RECOVERIES),
                damagedEntries(),
                control.getAcquire(Layout.EVICTIONS),
                control.getAcquire(Layout.EXPIRATIONS),
                control.getAcquire(Layout.ACKNOWLEDGEMENT_TIMEOUTS));
    }

    /** Sizes the indexes for a number of entries, which spares them the growing. */
    public void expectEntries(long entries) {
        long mean = entries / Segments.COUNT;
        for (int segment = 0; segment < Segments.COUNT && mean > 0; segment++) {
            reserve(segment, mean + 3 * (long) Math.sqrt((double) mean));
        }
    }

    public Verification verify(IntConsumer segmentsDone) {
        return verifier.verify(false, segmentsDone);
    }

    public void force() {
        file.force();
    }

    /** Does one whole round of the upkeep that otherwise runs in the background. */
    public void housekeep() {
        housekeeper.run(true);
    }

    void reserve(int segment, long keys) {
        locks.with(segment, () -> {
            editor.reserve(segment, keys);
            return 0;
        });
    }

    long newSalvageId() {
        return random.getAsLong() | 1;
    }

    private Description description() {
        return file.descriptions().current();
    }

    private void recover(Salvager salvager, boolean distrust) {
        if (file.found() != MapFile.Found.SOUND || (distrust && file.openedAlone())) {
            Verification verification = verifier.verify(true, any -> {});
            if (file.found() == MapFile.Found.TORN || !verification.isSound()) {
                salvager.salvage(verification.damagedEntries(), newSalvageId(), now());
            }
            file.releaseDeadLocks();
        }
    }

    private boolean release(boolean all) {
        synchronized (SHARED) {
            if (users == 0) {
                return false;
            }
            users = all ? 0 : users - 1;
            if (users > 0) {
                return false;
            }
            SHARED.values().remove(this);
        }
        if (housekeeping != null) {
            housekeeping.cancel(false);
        }
        acknowledgements.close();
        return true;
    }

    private static @Nullable Store retainShared(String key) {
        synchronized (SHARED) {
            Store store = SHARED.get(key);
            // One that was declared dead can write no more; opening again is the cure.
            if (store != null && !store.file.processes().isListed()) {
                SHARED.remove(key);
                return null;
            }
            return store == null ? null : store.retain();
        }
    }

    private static FileOptions fileOptions(Path path, StoreOptions options) {
        Identity identity = null;
        if (options.create && !options.readOnly) {
            long incarnation = options.incarnation != 0 ? options.incarnation : options.random.getAsLong() | 1;
            identity = new Identity(incarnation, options.random.getAsLong());
        }
        Shapes.requireFits(options.keyShape);
        Shapes.requireFits(options.valueShape);
        return new FileOptions(
                options.readOnly,
                identity,
                Description.of(options.keyShape, options.valueShape),
                options.permissions,
                found -> withShapes(path, found, options.keyShape, options.valueShape),
                TimeUnit.NANOSECONDS.convert(options.lockTimeout),
                options.durable,
                options.bootId);
    }

    private static Description withShapes(Path path, Description old, String keyShape, String valueShape) {
        String key = old.keyShape().isEmpty() ? keyShape : old.keyShape();
        if (!keyShape.isEmpty() && !key.equals(keyShape)) {
            throw new MapFileException(path + " has keys of shape " + Shapes.excerpt(key) + ", not "
                    + Shapes.excerpt(keyShape) + "; a key's shape never changes, so use that type or another file");
        }
        try {
            return old.withShapes(key, Shapes.merge(old.valueShape(), valueShape));
        } catch (IllegalArgumentException difference) {
            throw new MapFileException(path + " has other values: " + difference.getMessage(), difference);
        }
    }
}

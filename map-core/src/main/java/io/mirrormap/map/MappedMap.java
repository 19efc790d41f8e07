package io.mirrormap.map;

import static io.mirrormap.store.Writer.ALWAYS;
import static io.mirrormap.store.Writer.IF_ABSENT;
import static io.mirrormap.store.Writer.IF_PRESENT;
import static io.mirrormap.store.Writer.UNCHANGED;
import static java.util.Objects.requireNonNull;

import io.mirrormap.Acknowledgement;
import io.mirrormap.MapListener;
import io.mirrormap.MapStatistics;
import io.mirrormap.MirrorMap;
import io.mirrormap.MirrorMapException;
import io.mirrormap.Subscription;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.builtin.ShortText;
import io.mirrormap.codec.builtin.WordCodec;
import io.mirrormap.codec.shape.Shapes;
import io.mirrormap.file.Descriptions;
import io.mirrormap.file.Settings;
import io.mirrormap.store.Draft;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Found;
import io.mirrormap.store.Reader;
import io.mirrormap.store.Replacements;
import io.mirrormap.store.Segments;
import io.mirrormap.store.ShortKeyReader;
import io.mirrormap.store.Store;
import io.mirrormap.store.WordReader;
import io.mirrormap.store.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The map that users hold: it encodes, calls the store's {@link Reader} or {@link Writer}, and decodes. */
public final class MappedMap<K, V> extends AtomicUpdates<K, V> {
    /** Keeps an expiry far from overflow. */
    private static final long MAX_TIME_TO_LIVE_MICROS = 1L << 61;

    private final Handle handle;
    private final Store store;
    private final Reader reader;
    private final Writer writer;
    private final Descriptions descriptions;
    private final Awaiter awaiter;
    private final Codec<K> keyCodec;
    private final Codec<V> valueCodec;
    private final WordReader wordReader;
    private final ShortKeyReader shortKeyReader;
    private final @Nullable WordCodec<K> keyWords;
    private final @Nullable WordCodec<V> valueWords;
    private final boolean textKeys;
    private final boolean checked;
    private final @Nullable Acknowledgement acknowledgement;

    /** The class of the last key that passed; a race only repeats the test. */
    private @Nullable Class<?> keyClass;

    private MappedMap(
            Handle handle, Codec<K> keyCodec, Codec<V> valueCodec, @Nullable Acknowledgement acknowledgement) {
        this.handle = handle;
        this.store = handle.store;
        this.reader = store.reader();
        this.writer = store.writer();
        this.descriptions = store.file().descriptions();
        this.awaiter = new Awaiter(store);
        this.keyCodec = keyCodec;
        this.valueCodec = valueCodec;
        this.wordReader = store.newWordReader();
        this.shortKeyReader = store.newShortKeyReader();
        this.textKeys = !handle.checked && ShortText.isWrittenBy(keyCodec);
        this.keyWords = handle.checked ? null : WordCodec.of(keyCodec);
        this.valueWords = WordCodec.of(valueCodec);
        this.checked = handle.checked;
        this.acknowledgement = acknowledgement;
    }

    public static <K, V> MappedMap<K, V> over(Store store, Codec<K> keyCodec, Codec<V> valueCodec) {
        return over(store, keyCodec, valueCodec, MapOptions.DEFAULT);
    }

    /** Takes a count of its own on the store. */
    public static <K, V> MappedMap<K, V> over(Store store, Codec<K> keyCodec, Codec<V> valueCodec, MapOptions options) {
        store.adoptShapes(Shapes.of(requireFitForKeys(keyCodec)), Shapes.of(valueCodec));
        return new MappedMap<>(new Handle(store, options), keyCodec, valueCodec, options.acknowledgement());
    }

    public static <K> Codec<K> requireFitForKeys(Codec<K> codec) {
        if (!codec.isCanonical()) {
            throw new IllegalArgumentException(
                    "keys of shape " + Shapes.excerpt(codec.shape()) + " may be equal and yet"
                            + " encode differently; use another type, or return true from isCanonical() if they never do");
        }
        return codec;
    }

    /** Returns when an entry that is written now expires, or 0 for a zero time to live. */
    public static long expiry(Store store, Duration timeToLive) {
        return timeToLive.isZero()
                ? 0
                : store.now() + Math.min(TimeUnit.MICROSECONDS.convert(timeToLive), MAX_TIME_TO_LIVE_MICROS);
    }

    @Override
    public @Nullable V get(Object key) {
        return read(key, null);
    }

    @Override
    public @Nullable V getUsing(K key, @Nullable V reuse) {
        return read(key, reuse);
    }

    @Override
    public boolean containsKey(Object key) {
        try (Scratch scratch = Scratch.take()) {
            return lookUp(scratch, key, checked ? scratch.found : null);
        }
    }

    @Override
    public void set(K key, V value) {
        try (Scratch scratch = Scratch.take()) {
            write(draft(scratch, key, requireNonNull(value, "value"), null), ALWAYS, null);
        }
    }

    @Override
    public void set(K key, V value, Duration timeToLive) {
        if (timeToLive.isNegative() || timeToLive.isZero()) {
            throw new IllegalArgumentException("timeToLive is " + timeToLive + "; it must be more than zero");
        }
        try (Scratch scratch = Scratch.take()) {
            write(draft(scratch, key, requireNonNull(value, "value"), timeToLive), ALWAYS, null);
        }
    }

    @Override
    public boolean delete(K key) {
        try (Scratch scratch = Scratch.take()) {
            write(draft(scratch, key, null, null), ALWAYS, null);
            return scratch.draft.replacedAValue();
        }
    }

    @Override
    public @Nullable V put(K key, V value) {
        return exchange(key, requireNonNull(value, "value"), ALWAYS);
    }

    @Override
    public @Nullable V putIfAbsent(K key, V value) {
        return exchange(key, requireNonNull(value, "value"), IF_ABSENT);
    }

    @Override
    public @Nullable V replace(K key, V value) {
        return exchange(key, requireNonNull(value, "value"), IF_PRESENT);
    }

    @Override
    public @Nullable V remove(Object key) {
        return isKey(key) ? exchange(asKey(key), null, ALWAYS) : null;
    }

    @Override
    public CompletableFuture<Void> setAsync(K key, V value, Acknowledgement level) {
        return writeAsync(key, requireNonNull(value, "value"), level);
    }

    @Override
    public CompletableFuture<Void> deleteAsync(K key, Acknowledgement level) {
        return writeAsync(key, null, level);
    }

    @Override
    public void clear() {
        handle.checkWritable();
        Acknowledgement level = level(descriptions.current().settings());
        store.acknowledgements().checkPossible(level, true);
        Draft draft = new Draft();
        Cursor<K, V> cursor = cursor();
        for (EntryView entry = cursor.nextLive(); entry != null; entry = cursor.nextLive()) {
            writer.write(
                    draft.key(entry.array(), entry.keyOffset(), entry.keyLength())
                            .tombstone(),
                    IF_PRESENT,
                    null,
                    false);
        }
        awaiter.awaitAll(level);
    }

    @Override
    public long longSize() {
        handle.checkOpen();
        long now = store.now();
        long size = 0;
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            size += store.sweeper().hasExpired(segment, now) ? cursor().countLive(segment) : store.entries(segment);
        }
        return size;
    }

    @Override
    public Subscription listen(MapListener<? super K, ? super V> listener) {
        return Listening.start(handle, cursor(), requireNonNull(listener, "listener"));
    }

    @Override
    public void force() {
        handle.checkOpen();
        store.force();
    }

    @Override
    public void backup(Path target) {
        handle.checkOpen();
        Replacements.backup(store, target);
        handle.keepOpenUntilHere();
    }

    @Override
    public MapStatistics statistics() {
        handle.checkOpen();
        return store.statistics();
    }

    @Override
    public MirrorMap<K, V> withAcknowledgement(Acknowledgement level) {
        return new MappedMap<>(handle, keyCodec, valueCodec, requireNonNull(level, "acknowledgement"));
    }

    @Override
    public boolean awaitReplicated(Duration timeout) {
        handle.checkOpen();
        store.acknowledgements().checkPossible(Acknowledgement.ALL, true);
        return awaiter.allAcknowledged(Acknowledgement.ALL, Math.max(0, TimeUnit.NANOSECONDS.convert(timeout)));
    }

    public boolean isClosed() {
        return handle.isClosed();
    }

    @Override
    public void close() {
        handle.close();
    }

    @Override
    protected Cursor<K, V> cursor() {
        return new Cursor<>(handle, keyCodec, valueCodec);
    }

    @Override
    protected boolean isKey(Object key) {
        handle.checkOpen();
        if (requireNonNull(key, "key").getClass() != keyClass) {
            if (!Shapes.accepts(keyCodec, key)) {
                return false;
            }
            keyClass = key.getClass();
        }
        return true;
    }

    @Override
    protected @Nullable V update(K key, Update<V> update) {
        handle.checkWritable();
        while (true) {
            V old = null;
            long sequence = IF_ABSENT;
            boolean hasUnknownFields = false;
            try (Scratch scratch = Scratch.take()) {
                if (lookUp(scratch, key, scratch.found)) {
                    sequence = scratch.found.sequence();
                    hasUnknownFields = Shapes.losesFields(valueCodec, scratch.found.value());
                    old = valueCodec.decode(scratch.found.value(), null);
                }
            }
            if (!update.applies(old)) {
                return old;
            }
            V value = update.apply(old);
            if (value != null && hasUnknownFields) {
                throw new MirrorMapException(
                        store.path() + ": the value has fields that this program's class lacks, and"
                                + " updating it would lose them; use the newer class, or put a whole new value");
            }
            try (Scratch scratch = Scratch.take()) {
                if ((old == null && value == null)
                        || write(draft(scratch, key, value, null), sequence, null) != UNCHANGED) {
                    return value;
                }
            }
        }
    }

    private @Nullable V read(Object key, @Nullable V reuse) {
        if (keyWords != null && valueWords != null && isKey(key)) {
            long word = wordReader.get(keyWords.toWord(asKey(key)));
            handle.keepOpenUntilHere();
            if (word != WordReader.UNSURE) {
                return word == WordReader.ABSENT ? null : valueWords.fromWord(word, reuse);
            }
        } else if (keyWords != null && isKey(key)) {
            return readShort(key, keyWords.toWord(asKey(key)), 0, Long.BYTES, reuse);
        } else if (textKeys && key instanceof String text && ShortText.fits(text)) {
            long first = ShortText.first(text);
            long second = ShortText.second(text);
            if (ShortText.isAscii(first, second)) {
                handle.checkOpen();
                return readShort(key, first, second, text.length(), reuse);
            }
        }
        return readBytes(key, reuse);
    }

    private @Nullable V readShort(Object key, long first, long second, int length, @Nullable V reuse) {
        try (Scratch scratch = Scratch.take()) {
            int outcome = shortKeyReader.get(first, second, length, scratch.found);
            handle.keepOpenUntilHere();
            if (outcome != ShortKeyReader.UNSURE) {
                return outcome == ShortKeyReader.ABSENT ? null : valueCodec.decode(scratch.found.value(), reuse);
            }
        }
        return readBytes(key, reuse);
    }

    private @Nullable V readBytes(Object key, @Nullable V reuse) {
        try (Scratch scratch = Scratch.take()) {
            return lookUp(scratch, key, scratch.found) ? valueCodec.decode(scratch.found.value(), reuse) : null;
        }
    }

    private boolean lookUp(Scratch scratch, Object key, @Nullable Found found) {
        boolean present = isKey(key) && reader.get(scratch.draft.key(keyCodec, asKey(key)), found, checked);
        handle.keepOpenUntilHere();
        return present;
    }

    private @Nullable V exchange(K key, @Nullable V value, long condition) {
        try (Scratch scratch = Scratch.take()) {
            write(draft(scratch, key, value, null), condition, scratch.found);
            return scratch.draft.replacedAValue() ? valueCodec.decode(scratch.found.value(), null) : null;
        }
    }

    private CompletableFuture<Void> writeAsync(K key, @Nullable V value, Acknowledgement level) {
        store.acknowledgements().checkPossible(level, false);
        try (Scratch scratch = Scratch.take()) {
            Draft draft = draft(scratch, key, value, null);
            long sequence = commit(descriptions.current().settings(), draft, ALWAYS, null);
            return awaiter.promise(draft.segment(), sequence, level);
        }
    }

    /** No value makes a tombstone, and no time to live takes the map's. */
    private Draft draft(Scratch scratch, K key, @Nullable V value, @Nullable Duration timeToLive) {
        handle.checkWritable();
        Draft draft = keyed(scratch.draft, requireNonNull(key, "key"));
        if (value == null) {
            return draft.tombstone();
        }
        Duration life = timeToLive != null
                ? timeToLive
                : descriptions.current().settings().timeToLive();
        return draft.value(valueCodec, value, expiry(store, life));
    }

    private Draft keyed(Draft draft, K key) {
        if (keyWords != null) {
            return draft.key(keyWords.toWord(key), 0, Long.BYTES);
        }
        if (textKeys && key instanceof String text && ShortText.fits(text)) {
            long first = ShortText.first(text);
            long second = ShortText.second(text);
            if (ShortText.isAscii(first, second)) {
                return draft.key(first, second, text.length());
            }
        }
        return draft.key(keyCodec, key);
    }

    @SuppressWarnings("ReferenceEquality") // Any other level that needs no peer merely takes the longer way.
    private long write(Draft draft, long condition, @Nullable Found old) {
        Settings settings = descriptions.current().settings();
        Acknowledgement level = level(settings);
        if (level == Acknowledgement.ASYNC) {
            return commit(settings, draft, condition, old);
        }
        store.acknowledgements().checkPossible(level, true);
        long sequence = commit(settings, draft, condition, old);
        awaiter.await(draft.segment(), sequence, level);
        return sequence;
    }

    private long commit(Settings settings, Draft draft, long condition, @Nullable Found old) {
        long sequence = settings.isCapped()
                ? store.caps().write(settings, draft, condition, old, checked)
                : writer.write(draft, condition, old, checked);
        handle.keepOpenUntilHere();
        return sequence;
    }

    private Acknowledgement level(Settings settings) {
        return acknowledgement != null ? acknowledgement : settings.acknowledgement();
    }
}

package io.mirrormap.map;

import static java.util.Objects.requireNonNull;

import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.builtin.WordCodec;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.store.Draft;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Found;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import io.mirrormap.store.WordReader;
import org.jspecify.annotations.Nullable;

/** Walks a map's entries, segment by segment, and decodes them. For one thread. */
final class Cursor<K, V> implements EntryCursor<K, V> {
    private final Handle handle;
    private final Store store;
    private final Codec<K> keyCodec;
    private final Codec<V> valueCodec;
    private final @Nullable WordCodec<K> keyWords;
    private final @Nullable WordCodec<V> valueWords;
    private final FeedReader feed;
    private final WordReader wordReader;
    private final long[] pair = new long[2];
    private final ByteSource source = new ByteSource();
    private int segment = -1;
    private long damaged;
    private @Nullable K key;
    private @Nullable V value;

    Cursor(Handle handle, Codec<K> keyCodec, Codec<V> valueCodec) {
        handle.checkOpen();
        this.handle = handle;
        this.store = handle.store;
        this.keyCodec = keyCodec;
        this.valueCodec = valueCodec;
        this.keyWords = handle.checked ? null : WordCodec.of(keyCodec);
        this.valueWords = WordCodec.of(valueCodec);
        this.feed = new FeedReader(store, handle.checked);
        this.wordReader = store.newWordReader();
    }

    @Override
    public K key() {
        return requireNonNull(key);
    }

    @Override
    public V value() {
        return requireNonNull(value);
    }

    @Override
    public boolean advance(boolean reuse) {
        handle.checkOpen();
        if (keyWords != null && valueWords != null && feed.nextWords(wordReader, pair)) {
            key = keyWords.fromWord(pair[0], reuse ? key : null);
            value = valueWords.fromWord(pair[1], reuse ? value : null);
            return true;
        }
        for (EntryView entry = nextLive(); entry != null; entry = nextLive()) {
            if (decodeValue(entry, reuse)) {
                decodeKey(entry, reuse);
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean advanceKey() {
        EntryView entry = nextLive();
        if (entry != null) {
            decodeKey(entry, false);
        }
        return entry != null;
    }

    @Nullable
    EntryView nextLive() {
        while (segment < Segments.COUNT) {
            EntryView entry = segment < 0 ? null : nextInSegment();
            if (entry != null) {
                return entry;
            }
            if (++segment < Segments.COUNT) {
                feed.start(segment, 0);
            }
        }
        return null;
    }

    long countLive(int onlySegment) {
        feed.start(onlySegment, 0);
        long count = 0;
        while (nextInSegment() != null) {
            count++;
        }
        return count;
    }

    void decodeKey(EntryView entry, boolean reuse) {
        key = keyCodec.decode(source.wrap(entry.array(), entry.keyOffset(), entry.keyLength()), reuse ? key : null);
    }

    /** A large value is not in the view, and is read by key. Returns false if the key has gone by then. */
    boolean decodeValue(EntryView entry, boolean reuse) {
        ByteSource bytes;
        if (entry.isWhole()) {
            bytes = source.wrap(entry.array(), entry.valueOffset(), entry.valueLength());
        } else {
            Found found = new Found();
            Draft draft = new Draft().key(entry.array(), entry.keyOffset(), entry.keyLength());
            if (!store.reader().get(draft, found, handle.checked)) {
                return false;
            }
            bytes = found.value();
        }
        value = valueCodec.decode(bytes, reuse ? value : null);
        return true;
    }

    private @Nullable EntryView nextInSegment() {
        while (true) {
            handle.checkOpen();
            EntryView entry = feed.next();
            if (feed.damaged() != damaged) {
                damaged = feed.damaged();
                throw store.reader().damaged();
            }
            if (entry == null || entry.isLiveAt(entry.expiry() == 0 ? 0 : store.now())) {
                return entry;
            }
        }
    }
}

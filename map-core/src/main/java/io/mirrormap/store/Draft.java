package io.mirrormap.store;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.Codec;
import io.mirrormap.file.Words;

/**
 * An entry in the making: first its key, which is enough for a look-up, then its value. Codecs and the checksum run
 * here, before any lock is taken. Reusable, and for one thread.
 */
public final class Draft {
    private static final int KEY = EntryView.HEADER_BYTES;
    private static final int INITIAL_BYTES = 512;
    private static final int KEPT_BYTES = 1 << 20;

    final EntryView entry = new EntryView();
    private ByteSink sink = new ByteSink(INITIAL_BYTES);
    private int bodyCrc;

    /** Whether the last write found a value under the key. */
    boolean replaced;

    public <K> Draft key(Codec<K> codec, K key) {
        sink.reset(KEY, KEY + Entries.MAX_KEY_BYTES);
        codec.encode(key, sink);
        return keyWritten();
    }

    public Draft key(byte[] bytes, int offset, int length) {
        sink.reset(KEY, KEY + Entries.MAX_KEY_BYTES);
        sink.writeBytes(bytes, offset, length);
        return keyWritten();
    }

    /** Takes a key as {@link ShortKeyReader} does. */
    public Draft key(long first, long second, int length) {
        entry.useArray(sink.array());
        Words.put(entry.array, KEY, first);
        Words.put(entry.array, KEY + Long.BYTES, second);
        entry.lengths = length;
        entry.keyHash = Segments.hash(first, second, length);
        entry.hashed = true;
        return this;
    }

    /** An expiry of 0 means none. */
    public <V> Draft value(Codec<V> codec, V value, long expiry) {
        int start = startValue(expiry);
        codec.encode(value, sink);
        return finish(0, sink.position() - start, expiry);
    }

    public Draft value(byte[] bytes, int offset, int length, long expiry) {
        startValue(expiry);
        sink.writeBytes(bytes, offset, length);
        return finish(0, length, expiry);
    }

    public Draft tombstone() {
        return tombstone(0);
    }

    public int segment() {
        return Segments.ofHash(entry.keyHash);
    }

    public boolean replacedAValue() {
        return replaced;
    }

    /** Lets go of a buffer that one large value has blown up. */
    public void trim() {
        if (sink.array().length > KEPT_BYTES) {
            sink = new ByteSink(INITIAL_BYTES);
            entry.useArray(sink.array());
        }
    }

    Draft tombstone(long expiry) {
        startValue(expiry);
        return finish(Entries.TOMBSTONE, 0, expiry);
    }

    /** Completes the view's header; the array's first bytes stay unwritten, as nothing reads them. */
    EntryView stamped(long stampWord) {
        entry.stampWord = stampWord;
        entry.check = bodyCrc ^ Entries.portableSeal(stampWord, entry.lengths);
        return entry;
    }

    private Draft keyWritten() {
        entry.useArray(sink.array());
        entry.lengths = sink.position() - KEY;
        entry.keyHash = Segments.hash(entry.array, KEY, entry.lengths);
        entry.hashed = true;
        return this;
    }

    private int startValue(long expiry) {
        int start = KEY + entry.keyLength() + (expiry != 0 ? Long.BYTES : 0);
        sink.reset(start, start + Entries.MAX_VALUE_BYTES);
        return start;
    }

    private Draft finish(int flags, int valueLength, long expiry) {
        int keyEnd = KEY + entry.keyLength();
        int lengths = Entries.lengths(entry.keyLength(), expiry != 0 ? flags | Entries.EXPIRES : flags, valueLength);
        if (Entries.isLong(lengths)) {
            int end = sink.position();
            sink.reset(end + Integer.BYTES, Integer.MAX_VALUE);
            System.arraycopy(sink.array(), keyEnd, sink.array(), keyEnd + Integer.BYTES, end - keyEnd);
            Words.putInt(sink.array(), keyEnd, valueLength);
        }
        entry.useArray(sink.array());
        entry.lengths = lengths;
        entry.valueLength = valueLength;
        entry.expiry = expiry;
        entry.whole = true;
        if (expiry != 0) {
            Words.put(entry.array, entry.valueOffset() - Long.BYTES, expiry);
        }
        bodyCrc = entry.bodyCrc();
        return this;
    }
}

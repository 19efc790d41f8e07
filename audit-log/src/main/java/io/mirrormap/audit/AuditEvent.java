package io.mirrormap.audit;

import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.shape.Shapes;
import io.mirrormap.store.EntryView;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Optional;

/** One entry that a host sent to one peer. Its checksum has been verified. Immutable. */
public final class AuditEvent implements AuditRecord {
    /** Why an entry was sent. */
    public enum Reason {
        /** It was a change that the peer had not acknowledged. */
        LIVE,
        /** It was part of the full copy for a new, wiped or rolled-back peer. */
        FIRST_COPY,
        /** The hosts were found to differ, or an operator asked for a repair. */
        REPAIR
    }

    /** What the log says about an entry, apart from its bytes. */
    record Envelope(String map, int hostId, long timeMicros, int targetHostId, Reason reason) {}

    /** A map's shapes, which are empty while they are not known. */
    record MapShapes(String key, String value) {
        static final MapShapes UNKNOWN = new MapShapes("", "");
    }

    private final Envelope envelope;
    private final MapShapes shapes;
    private final EntryView entry;

    AuditEvent(Envelope envelope, MapShapes shapes, EntryView entry) {
        this.envelope = envelope;
        this.shapes = shapes;
        this.entry = entry;
    }

    static Instant instant(long epochMicros) {
        return Instant.EPOCH.plus(epochMicros, ChronoUnit.MICROS);
    }

    @Override
    public String map() {
        return envelope.map();
    }

    @Override
    public int hostId() {
        return envelope.hostId();
    }

    @Override
    public Instant time() {
        return instant(envelope.timeMicros());
    }

    /** {@return the id of the peer that it was sent to} */
    public int targetHostId() {
        return envelope.targetHostId();
    }

    /** {@return why it was sent} */
    public Reason reason() {
        return envelope.reason();
    }

    /** {@return the id of the host where the write was made, or 0 if its map was in no cluster then} */
    public int originHostId() {
        return entry.origin();
    }

    /** {@return the write's stamp, by which hosts choose between writes of one key} */
    public Instant stamp() {
        return instant(entry.stamp());
    }

    /** {@return when the entry expires, if it does} */
    public Optional<Instant> expiry() {
        return entry.expiry() == 0 ? Optional.empty() : Optional.of(instant(entry.expiry()));
    }

    /** {@return whether the key was removed or had expired, and so has no value} */
    public boolean isRemove() {
        return entry.isTombstone();
    }

    /** {@return the shape of the map's keys, or the empty string if the host did not know it yet} */
    public String keyShape() {
        return shapes.key();
    }

    /** {@return the shape of the map's values, or the empty string if the host did not know it yet} */
    public String valueShape() {
        return shapes.value();
    }

    /**
     * Decodes the key.
     *
     * @throws IllegalArgumentException if the codec does not fit {@link #keyShape()}
     */
    public <K> K key(Codec<K> codec) {
        return decode(codec, shapes.key(), entry.keyOffset(), entry.keyLength());
    }

    /**
     * Decodes the value, of which a remove has none.
     *
     * @throws IllegalArgumentException if the codec does not fit {@link #valueShape()}
     */
    public <V> Optional<V> value(Codec<V> codec) {
        return isRemove()
                ? Optional.empty()
                : Optional.of(decode(codec, shapes.value(), entry.valueOffset(), entry.valueLength()));
    }

    /** {@return a copy of the encoded key} */
    public byte[] keyBytes() {
        return copy(entry.keyOffset(), entry.keyLength());
    }

    /** {@return a copy of the encoded value, which is empty for a remove} */
    public byte[] valueBytes() {
        return copy(entry.valueOffset(), entry.valueLength());
    }

    /** {@return a copy of the bytes that were sent} */
    public byte[] replicatedEntry() {
        return copy(entry.offset(), entry.length());
    }

    @Override
    public String toString() {
        return time() + " " + map() + " " + hostId() + "->" + targetHostId() + " " + reason()
                + (isRemove() ? " remove" : " put");
    }

    EntryView entry() {
        return entry;
    }

    private <T> T decode(Codec<T> codec, String shape, int offset, int length) {
        Shapes.merge(shape, codec.shape());
        return codec.decode(new ByteSource().wrap(entry.array(), offset, length), null);
    }

    private byte[] copy(int offset, int length) {
        return Arrays.copyOfRange(entry.array(), offset, offset + length);
    }
}

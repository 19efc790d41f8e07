package io.mirrormap.partition.request;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.link.Bytes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a caller wants done to one slot, in encoded form.
 *
 * @param key the key; for {@link Verb#SCAN}, the scan's id and the number of the page
 * @param value the value to write, or null to remove
 * @param expected the bytes that {@link Verb#WRITE_IF_EQUAL} expects
 * @param returnsValue whether the reply should carry the value that the key had
 * @param ttlMicros the time to live of the value written, or 0
 * @param backups how many backups must have the outcome before the reply, or {@link #ALL_BACKUPS}
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
public record Operation(
        Verb verb,
        int slot,
        byte[] key,
        byte @Nullable [] value,
        byte @Nullable [] expected,
        boolean returnsValue,
        long ttlMicros,
        int backups) {
    public static final int ALL_BACKUPS = 255;

    /** The kinds of operation. The ordinal goes on the wire. */
    public enum Verb {
        READ,
        COUNT,
        SCAN,
        WRITE,
        WRITE_IF_ABSENT,
        WRITE_IF_PRESENT,
        WRITE_IF_EQUAL;

        private static final Verb[] ALL = values();

        public boolean writes() {
            return compareTo(WRITE) >= 0;
        }
    }

    static Operation reading(Verb verb, int slot, byte[] key, boolean returnsValue, int backups) {
        return new Operation(verb, slot, key, null, null, returnsValue, 0, backups);
    }

    static Operation read(ByteSource in) {
        return new Operation(
                Verb.ALL[in.readByte()],
                in.readByte() & 0xFF,
                Objects.requireNonNull(Bytes.read(in)),
                Bytes.read(in),
                Bytes.read(in),
                in.readBoolean(),
                in.readLong(),
                in.readByte() & 0xFF);
    }

    void write(ByteSink out) {
        out.writeByte((byte) verb.ordinal());
        out.writeByte((byte) slot);
        Bytes.write(out, key);
        Bytes.write(out, value);
        Bytes.write(out, expected);
        out.writeBoolean(returnsValue);
        out.writeLong(ttlMicros);
        out.writeByte((byte) backups);
    }
}

package io.mirrormap.partition.request;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.link.Bytes;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** The answer to one {@link Request}. The value is the key's earlier one, a count, a page, or a reason as text. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
public record Reply(long lane, long number, int attempt, Status status, byte @Nullable [] value) {
    /** What came of the attempt. The ordinal goes on the wire. */
    public enum Status {
        /** Written, or found. */
        DONE,
        /** The write's condition did not hold, the key was not found, or the scan has to start again. */
        NOT_DONE,
        /** This attempt did nothing: the epoch is stale, or the slot cannot serve just now. */
        RETRY,
        /** This attempt may have been applied, and another will find out. */
        INTERRUPTED,
        /** An earlier attempt may have been applied, and the receipt that would tell is gone. */
        UNKNOWN,
        /** A strict map has too few copies of the slot. */
        TOO_FEW_COPIES,
        /** The primary's disk or cap is full. */
        FULL;

        private static final Status[] ALL = values();
    }

    public static Reply to(Request request, Status status, byte @Nullable [] value) {
        return new Reply(request.lane(), request.number(), request.attempt(), status, value);
    }

    public static Reply refusing(Request request, Status status, String reason) {
        return to(request, status, reason.getBytes(StandardCharsets.UTF_8));
    }

    public static Reply read(ByteSource in) {
        return new Reply(in.readLong(), in.readLong(), in.readInt(), Status.ALL[in.readByte()], Bytes.read(in));
    }

    public void write(ByteSink out) {
        out.writeLong(lane);
        out.writeLong(number);
        out.writeInt(attempt);
        out.writeByte((byte) status.ordinal());
        Bytes.write(out, value);
    }

    public Reply with(Status other) {
        return new Reply(lane, number, attempt, other, null);
    }

    boolean isDone() {
        return status == Status.DONE;
    }

    String reason() {
        return value == null ? "" : new String(value, StandardCharsets.UTF_8);
    }
}

package io.mirrormap.partition.request;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import java.util.concurrent.TimeUnit;

/**
 * One attempt at an operation.
 *
 * <p>A caller has a number of lanes, each with one operation at a time. Lane and number are the operation's id, the
 * same in every attempt, and an owner need remember only the latest of each lane.
 *
 * @param epoch the slot's epoch as the caller knows it
 * @param doubtEpoch the epoch of the first earlier attempt that may have been applied, or 0
 */
public record Request(
        long mapId, long epoch, long lane, long number, int attempt, long doubtEpoch, Operation operation) {

    /** No operation is tried for longer, whatever its caller's config, so an owner knows how long to remember it. */
    public static final long MAX_RETRY_NS = TimeUnit.MINUTES.toNanos(5);

    public static Request read(ByteSource in) {
        return new Request(
                in.readLong(),
                in.readLong(),
                in.readLong(),
                in.readLong(),
                in.readInt(),
                in.readLong(),
                Operation.read(in));
    }

    void write(ByteSink out) {
        out.writeLong(mapId);
        out.writeLong(epoch);
        out.writeLong(lane);
        out.writeLong(number);
        out.writeInt(attempt);
        out.writeLong(doubtEpoch);
        operation.write(out);
    }
}

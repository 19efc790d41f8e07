package io.mirrormap.partition.request;

import io.mirrormap.OutcomeUnknownException;
import io.mirrormap.partition.PartitionUnavailableException;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.table.Table;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** The operations that cover every slot of a map. */
final class Slots {
    private static final byte[] NO_KEY = new byte[0];

    private Slots() {}

    /** The number of entries in each slot. */
    static long[] counts(Caller caller, int backups) {
        return askAll(caller, backups).stream()
                .mapToLong(count -> ByteBuffer.wrap(
                                Objects.requireNonNull(caller.await(count).value()))
                        .getLong())
                .toArray();
    }

    /** A count that waits for all backups is a barrier: it returns once they have all that the primary had. */
    static boolean awaitReplicated(Caller caller, Duration timeout) {
        long startNs = Clock.nowNs();
        long timeoutNs = TimeUnit.NANOSECONDS.convert(timeout);
        boolean written = caller.await(caller.earlierWrites()
                .thenApply(ignored -> true)
                .completeOnTimeout(false, timeoutNs, TimeUnit.NANOSECONDS));
        for (long leftNs; written && (leftNs = timeoutNs - (Clock.nowNs() - startNs)) > 0; ) {
            CompletableFuture<?>[] counts =
                    askAll(caller, Operation.ALL_BACKUPS).toArray(CompletableFuture<?>[]::new);
            try {
                return caller.await(CompletableFuture.allOf(counts)
                        .thenApply(ignored -> true)
                        .completeOnTimeout(false, leftNs, TimeUnit.NANOSECONDS));
            } catch (PartitionUnavailableException | OutcomeUnknownException e) {
                caller.await(new CompletableFuture<Boolean>().completeOnTimeout(true, 100, TimeUnit.MILLISECONDS));
            }
        }
        return false;
    }

    private static List<CompletableFuture<Reply>> askAll(Caller caller, int backups) {
        return IntStream.range(0, Table.SLOTS)
                .mapToObj(slot -> caller.start(Operation.reading(Operation.Verb.COUNT, slot, NO_KEY, true, backups)))
                .toList();
    }

    /** Keeps a bounded number of writes under way at a time. */
    static final class Pipeline {
        private static final int DEPTH = 256;

        private final Caller caller;
        private final Queue<CompletableFuture<Reply>> underWay = new ArrayDeque<>();

        Pipeline(Caller caller) {
            this.caller = caller;
            caller.await(caller.earlierWrites());
        }

        void write(Operation operation) {
            if (underWay.size() == DEPTH) {
                caller.await(underWay.remove());
            }
            underWay.add(caller.start(operation));
        }

        void finish() {
            underWay.forEach(caller::await);
        }
    }
}

package io.mirrormap.partition.request;

import io.mirrormap.MapFullException;
import io.mirrormap.MirrorMapException;
import io.mirrormap.OutcomeUnknownException;
import io.mirrormap.partition.PartitionUnavailableException;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.store.Segments;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Runs encoded operations for a map and its views, on the application's threads, and does their waiting. */
final class Caller {
    private static final int MAX_ASYNC_WRITES = 1024;

    /** The router ends every call in time. This much later, the replicator thread itself is taken to be stuck. */
    private static final long STUCK_NS = TimeUnit.SECONDS.toNanos(30);

    /** A count, not a time: yields are brief while a core is idle, and otherwise give it to the threads that answer. */
    private static final int YIELDS_BEFORE_PARKING = 64;

    private final Router router;
    private final Binding binding;
    private final Semaphore asyncRoom = new Semaphore(MAX_ASYNC_WRITES);

    /** The last unfinished asynchronous write of each key. Later ones follow it, as retries could reorder them. */
    private final Map<ByteBuffer, CompletableFuture<Reply>> unfinished = new ConcurrentHashMap<>();

    private volatile boolean closed;

    Caller(Router router, Binding binding) {
        this.router = router;
        this.binding = binding;
    }

    static int slotOf(byte[] key) {
        return Segments.of(key, 0, key.length);
    }

    Route route() {
        return binding.route();
    }

    byte @Nullable [] read(byte[] key, int backups, boolean backupWillDo) {
        requireOpen();
        awaitEarlierWrite(key);
        int slot = slotOf(key);
        LocalSlots local = route().local();
        if (local != null && binding.isAgreed()) {
            byte[] value = local.read(slot, key, backups != 0, backupWillDo);
            if (value != LocalSlots.ASK_PRIMARY) {
                return value;
            }
        }
        return await(start(Operation.reading(Operation.Verb.READ, slot, key, true, backups)))
                .value();
    }

    Reply write(Operation operation) {
        awaitEarlierWrite(operation.key());
        return await(start(operation));
    }

    /** Submits an operation whose outcome this thread is going to {@link #await}. */
    CompletableFuture<Reply> start(Operation operation) {
        requireOpen();
        requireMayWait();
        return router.submit(binding, operation);
    }

    /** The outcome completes on the replicator thread. This waits only while too many writes are unfinished. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callers of this method see every failure.
    CompletableFuture<Reply> writeAsync(Operation operation) {
        requireOpen();
        if (!asyncRoom.tryAcquire()) {
            requireMayWait();
            asyncRoom.acquireUninterruptibly();
        }
        ByteBuffer key = ByteBuffer.wrap(operation.key());
        CompletableFuture<Reply> outcome = unfinished.compute(
                key,
                (ignored, earlier) -> earlier == null
                        ? router.submit(binding, operation)
                        : earlier.handle((reply, failure) -> operation)
                                .thenCompose(next -> router.submit(binding, next)));
        outcome.whenComplete((reply, failure) -> {
            unfinished.remove(key, outcome);
            asyncRoom.release();
        });
        return outcome;
    }

    /** Completes once the asynchronous writes made so far have ended, one way or the other. */
    CompletableFuture<?> earlierWrites() {
        return CompletableFuture.allOf(unfinished.values().toArray(CompletableFuture<?>[]::new))
                .exceptionally(failure -> null);
    }

    /** Waits through interrupts, which it keeps: a write that is under way cannot be called back. */
    <T> T await(CompletableFuture<T> outcome) {
        requireMayWait();
        yieldUntilDone(outcome);
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return outcome.get(router.deadlineNs(route()) - Clock.nowNs() + STUCK_NS, TimeUnit.NANOSECONDS);
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        } catch (ExecutionException e) {
            throw onThisThread(e);
        } catch (TimeoutException e) {
            throw new OutcomeUnknownException(
                    "the replicator thread is not running; in invoker mode, keep calling ClusterNode.poll", e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    void requireOpen() {
        if (closed || router.isClosed()) {
            throw new IllegalStateException("map \"" + route().config().name() + "\" is closed");
        }
    }

    void close() {
        closed = true;
    }

    /** A caller that is still awake spares the replicator thread the system call that would wake it. */
    @SuppressWarnings("ThreadPriorityCheck")
    private static void yieldUntilDone(CompletableFuture<?> outcome) {
        for (int i = 0; i < YIELDS_BEFORE_PARKING && !outcome.isDone(); i++) {
            Thread.yield();
        }
    }

    private void awaitEarlierWrite(byte[] key) {
        CompletableFuture<Reply> earlier = unfinished.isEmpty() ? null : unfinished.get(ByteBuffer.wrap(key));
        if (earlier != null) {
            await(earlier.handle((reply, failure) -> key));
        }
    }

    private void requireMayWait() {
        if (router.isReplicatorThread()) {
            throw new IllegalStateException("the replicator thread cannot wait for a partitioned map, as it is the one"
                    + " that would answer; call from another thread, or use setAsync and deleteAsync");
        }
    }

    /** The same failure with the caller's stack, which says more than the replicator thread's. */
    private static RuntimeException onThisThread(ExecutionException wrapped) {
        Throwable cause = wrapped.getCause();
        String message = String.valueOf(cause == null ? null : cause.getMessage());
        if (cause instanceof PartitionUnavailableException) {
            return new PartitionUnavailableException(message);
        } else if (cause instanceof OutcomeUnknownException) {
            return new OutcomeUnknownException(message);
        } else if (cause instanceof MapFullException) {
            return new MapFullException(message);
        } else if (cause instanceof IllegalStateException) {
            return new IllegalStateException(message);
        }
        return new MirrorMapException(message, wrapped);
    }
}

package io.mirrormap.map;

import io.mirrormap.Acknowledgement;
import io.mirrormap.OnTimeout;
import io.mirrormap.OutcomeUnknownException;
import io.mirrormap.file.Layout;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Applies a map's time-out and its policy to the wait for an acknowledgement. */
final class Awaiter {
    private final Store store;

    Awaiter(Store store) {
        this.store = store;
    }

    void await(int segment, long sequence, Acknowledgement level) {
        if (!store.acknowledgements().await(segment, sequence, level, timeoutNs())) {
            missed(level);
        }
    }

    /** Waits for all earlier writes. */
    void awaitAll(Acknowledgement level) {
        if (!allAcknowledged(level, timeoutNs())) {
            missed(level);
        }
    }

    boolean allAcknowledged(Acknowledgement level, long timeoutNs) {
        long start = System.nanoTime();
        long[] sequences =
                IntStream.range(0, Segments.COUNT).mapToLong(store::sequence).toArray();
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            long leftNs = timeoutNs - (System.nanoTime() - start);
            if (!store.acknowledgements().await(segment, sequences[segment], level, leftNs)) {
                return false;
            }
        }
        return true;
    }

    CompletableFuture<Void> promise(int segment, long sequence, Acknowledgement level) {
        return store.acknowledgements()
                .promise(segment, sequence, level, timeoutNs())
                .thenAccept(acknowledged -> {
                    if (!acknowledged) {
                        missed(level);
                    }
                });
    }

    private void missed(Acknowledgement level) {
        store.file().control().addAtomically(Layout.ACKNOWLEDGEMENT_TIMEOUTS, 1);
        if (store.settings().onTimeout() == OnTimeout.THROW) {
            throw new OutcomeUnknownException(store.path() + ": the write got no acknowledgement from " + level
                    + (Thread.currentThread().isInterrupted()
                            ? " before the thread was interrupted"
                            : " within " + timeoutNs() / 1_000_000 + " ms")
                    + "; it stays and keeps replicating. Check that this host's node runs and its peers are up");
        }
    }

    private long timeoutNs() {
        return TimeUnit.NANOSECONDS.convert(store.settings().acknowledgementTimeout());
    }
}

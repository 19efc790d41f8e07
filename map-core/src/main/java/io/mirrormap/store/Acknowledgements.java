package io.mirrormap.store;

import io.mirrormap.Acknowledgement;
import io.mirrormap.file.Backoff;
import io.mirrormap.file.Daemons;
import io.mirrormap.file.Description;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import java.lang.invoke.VarHandle;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Waits for peers to acknowledge changes. The peers' cursors are in the file, so any process can wait. A replicator
 * in this process wakes the waiters; in a sibling they poll, quickly at first.
 */
public final class Acknowledgements {
    private static final long FIRST_POLL_NS = 20_000;
    private static final long LAST_POLL_NS = 1_000_000;

    private record Waiter(int segment, long sequence, Acknowledgement level, Thread thread) {}

    private record Promise(
            int segment, long sequence, Acknowledgement level, long deadlineNs, CompletableFuture<Boolean> future) {}

    private final MapFile file;
    private final Queue<Waiter> waiters = new ConcurrentLinkedQueue<>();
    private final Queue<Promise> promises = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean keeping = new AtomicBoolean();
    private volatile @Nullable Thread keeper;
    private volatile @Nullable Thread replicator;
    private volatile boolean signalled;
    private volatile boolean closed;

    Acknowledgements(MapFile file) {
        this.file = file;
    }

    /** Names the thread whose waiting would stop the acknowledgements that it waits for. */
    public void forbidBlocking(@Nullable Thread thread) {
        replicator = thread;
    }

    /**
     * Comes before a write that will be awaited. Refuses a wait that could never end well, and else lets the replicator
     * know of it, so that it asks the peers to answer at once.
     */
    public void checkPossible(Acknowledgement level, boolean blocking) {
        int hosts = Math.max(1, file.descriptions().current().members().size());
        if (level.peersNeeded(hosts) >= hosts) {
            throw new IllegalArgumentException(file.path() + ": " + level + " cannot be met, as the map has " + hosts
                    + (hosts == 1 ? " host" : " hosts") + "; ask for fewer");
        }
        if (blocking && Thread.currentThread() == replicator && level.peersNeeded(hosts) > 0) {
            throw new IllegalStateException("this thread runs the replicator, so it cannot wait for peers;"
                    + " use setAsync or deleteAsync, or wait on another thread");
        }
        if (level.peersNeeded(hosts) > 0 && !file.isReadOnly() && file.control().getAcquire(Layout.AWAITED) == 0) {
            file.control().put(Layout.AWAITED, 1);
        }
    }

    /** Returns false at the time-out, at an interrupt, which is kept, and when the store closes. */
    public boolean await(int segment, long sequence, Acknowledgement level, long timeoutNs) {
        if (isAcknowledged(segment, sequence, level)) {
            return true;
        }
        Waiter waiter = new Waiter(segment, sequence, level, Thread.currentThread());
        long start = System.nanoTime();
        waiters.add(waiter);
        try {
            for (long poll = FIRST_POLL_NS; !isAcknowledged(segment, sequence, level); poll += poll / 4) {
                long left = timeoutNs - (System.nanoTime() - start);
                if (left <= 0 || closed || Thread.currentThread().isInterrupted()) {
                    return false;
                }
                poll = signalled ? 10 * LAST_POLL_NS : Math.min(poll, LAST_POLL_NS);
                LockSupport.parkNanos(this, Math.min(left, poll));
            }
            return true;
        } finally {
            waiters.removeIf(other -> other == waiter);
        }
    }

    /** As {@link #await}. The future is completed in the common pool, so its callbacks hold up nothing here. */
    public CompletableFuture<Boolean> promise(int segment, long sequence, Acknowledgement level, long timeoutNs) {
        if (isAcknowledged(segment, sequence, level)) {
            return CompletableFuture.completedFuture(true);
        }
        CompletableFuture<Boolean> future = new CompletableFuture<>();
        promises.add(new Promise(segment, sequence, level, System.nanoTime() + Math.min(timeoutNs, 1L << 62), future));
        if (keeping.compareAndSet(false, true)) {
            Thread thread = Daemons.named("mirrormap-acknowledgements").newThread(this::keepPromises);
            keeper = thread;
            thread.start();
        }
        return future;
    }

    /** Says whether a replicator in this process will call {@link #signal}. */
    public void expectSignals(boolean expected) {
        signalled = expected;
    }

    /** Wakes those whose wait is over; the replicator calls it after it has moved cursors. */
    public void signal() {
        // Partner of a waiter's joining the queue: either it sees the cursors, or this sees it.
        VarHandle.fullFence();
        if (!waiters.isEmpty()) {
            for (Waiter waiter : waiters) {
                if (closed || isAcknowledged(waiter.segment, waiter.sequence, waiter.level)) {
                    LockSupport.unpark(waiter.thread);
                }
            }
        }
        if (!promises.isEmpty()) {
            LockSupport.unpark(keeper);
        }
    }

    /** Returns whether any process has prepared to wait since the last call. Only speed depends on it. */
    public boolean takeAwaited() {
        boolean awaited = file.control().getAcquire(Layout.AWAITED) != 0;
        if (awaited) {
            file.control().put(Layout.AWAITED, 0);
        }
        return awaited;
    }

    void close() {
        closed = true;
        signal();
    }

    @Nullable
    PeerState peer(int hostId) {
        long address = file.control().getAcquire(Layout.PEERS + (hostId & 0xFF) * Long.BYTES);
        return file.heap().holds(address, Layout.PEER_BYTES) ? new PeerState(file.heap(), address) : null;
    }

    private boolean isAcknowledged(int segment, long sequence, Acknowledgement level) {
        Description description = file.descriptions().current();
        List<Integer> members = description.members();
        int missing = level.peersNeeded(members.size());
        for (int i = 0; i < members.size() && missing > 0; i++) {
            int host = members.get(i);
            if (host != description.hostId()) {
                PeerState peer = peer(host);
                missing -= (peer == null ? 0 : peer.acknowledged(segment)) >= sequence ? 1 : 0;
            }
        }
        return missing <= 0;
    }

    /** Runs while there are promises, and for a second after. */
    private void keepPromises() {
        for (int idle = 0; ; idle = promises.isEmpty() ? idle + 1 : 0) {
            long now = System.nanoTime();
            for (Iterator<Promise> rest = promises.iterator(); rest.hasNext(); ) {
                Promise promise = rest.next();
                boolean kept = !closed && isAcknowledged(promise.segment, promise.sequence, promise.level);
                if (kept || closed || now - promise.deadlineNs >= 0) {
                    rest.remove();
                    ForkJoinPool.commonPool().execute(() -> promise.future.complete(kept));
                }
            }
            if (idle > 1000) {
                keeping.set(false);
                if (promises.isEmpty() || !keeping.compareAndSet(false, true)) {
                    return;
                }
            }
            Backoff.park(LAST_POLL_NS);
        }
    }
}

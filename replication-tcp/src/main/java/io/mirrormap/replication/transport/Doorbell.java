package io.mirrormap.replication.transport;

import java.lang.invoke.VarHandle;
import java.nio.channels.Selector;
import java.util.concurrent.atomic.AtomicInteger;

/** Wakes the replicator thread. No ring is lost, and only the first ring at a sleeping thread is a system call. */
final class Doorbell {
    private static final int AWAKE = 0;
    private static final int RUNG = 1;
    private static final int ASLEEP = 2;

    private final AtomicInteger state = new AtomicInteger(RUNG);
    private final Selector selector;

    Doorbell(Selector selector) {
        this.selector = selector;
    }

    /** Makes sure that a duty cycle sees what the caller has done so far. Any thread may ring. */
    void ring() {
        // Pairs with the swap in answer(): either this sees AWAKE, or that cycle sees the caller's work.
        VarHandle.fullFence();
        if (state.get() != RUNG && state.getAndSet(RUNG) == ASLEEP) {
            selector.wakeup();
        }
    }

    /** Called before a duty cycle looks for work. */
    void answer() {
        if (state.get() != AWAKE) {
            state.getAndSet(AWAKE);
        }
    }

    /** Returns whether the thread may go into {@code select}: nobody has rung since {@link #answer}. */
    boolean trySleep() {
        return state.compareAndSet(AWAKE, ASLEEP);
    }
}

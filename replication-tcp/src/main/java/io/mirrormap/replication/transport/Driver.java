package io.mirrormap.replication.transport;

import io.mirrormap.file.Daemons;
import io.mirrormap.replication.config.ReplicationConfig.Idle;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.AgentRunner;
import org.agrona.concurrent.AgentTerminationException;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.BusySpinIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.NoOpIdleStrategy;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.jspecify.annotations.Nullable;

/** Runs the duty cycle on a thread of its own or on the application's, and never on two at once. */
final class Driver {
    private static final Logger LOG = System.getLogger(Driver.class.getName());
    private static final long PAUSE_AFTER_FAILURE_NS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long FAILURE_SHOWN_NS = TimeUnit.MINUTES.toNanos(1);

    private record Failure(String text, long timeNs) {}

    private final DutyCycle cycle;
    private final Doorbell doorbell;
    private final QuietLog failures = new QuietLog(LOG);

    /** Held by whoever runs the cycle: for one poll, or for the life of the replicator thread. */
    private final ReentrantLock running = new ReentrantLock();

    private Consumer<Thread> onNewThread = thread -> {};
    private Runnable onDeath = () -> {};
    private volatile @Nullable Thread thread;
    private volatile @Nullable Failure failure;
    private volatile boolean closing;
    private volatile boolean stopped;

    Driver(DutyCycle cycle, Doorbell doorbell) {
        this.cycle = cycle;
        this.doorbell = doorbell;
    }

    void onNewThread(Consumer<Thread> listener) {
        onNewThread = listener;
    }

    void onDeath(Runnable task) {
        onDeath = task;
    }

    void start(Idle idle) {
        IdleStrategy strategy = switch (idle) {
            // Only select can be woken by a socket and by a writer alike, so the cycle does its own sleeping.
            case SLEEP -> NoOpIdleStrategy.INSTANCE;
            case BACKOFF -> new BackoffIdleStrategy();
            case YIELD -> YieldingIdleStrategy.INSTANCE;
            case SPIN -> BusySpinIdleStrategy.INSTANCE;
        };
        if (idle == Idle.SLEEP) {
            cycle.sleepWhenIdle();
        }
        Daemons.named(cycle.roleName())
                .newThread(new AgentRunner(strategy, this::onThreadFailure, null, new OwnThread()))
                .start();
    }

    int poll() {
        if (closing || running.isHeldByCurrentThread() || !running.tryLock()) {
            return 0;
        }
        try {
            claim();
            return stopped ? 0 : cycle.doWork();
        } catch (Exception e) {
            onFailure(e);
            return 0;
        } finally {
            running.unlock();
        }
    }

    @SuppressWarnings("ReferenceEquality")
    boolean isCurrentThread() {
        return thread == Thread.currentThread();
    }

    private void claim() {
        if (!isCurrentThread()) {
            thread = Thread.currentThread();
            onNewThread.accept(Thread.currentThread());
        }
    }

    private void onThreadFailure(Throwable cause) {
        if (!(cause instanceof AgentTerminationException)) {
            onFailure(cause);
            LockSupport.parkNanos(PAUSE_AFTER_FAILURE_NS);
        }
    }

    /** Shows a failure in the health for a while. */
    void record(Throwable cause) {
        failure = new Failure(cause.toString(), System.nanoTime());
    }

    private void onFailure(Throwable cause) {
        record(cause);
        failures.log(Level.ERROR, cycle.roleName() + " failed in a duty cycle", cause);
    }

    boolean isStopped() {
        return stopped;
    }

    String problem() {
        Failure last = failure;
        if (stopped) {
            return "the replicator has stopped" + (last == null ? "" : " after " + last.text()) + "; restart the node";
        }
        boolean recent = last != null && System.nanoTime() - last.timeNs() < FAILURE_SHOWN_NS;
        return last != null && recent ? "the replicator failed in the last minute: " + last.text() : "";
    }

    void close() {
        closing = true;
        doorbell.ring();
        running.lock();
        try {
            stop();
        } finally {
            running.unlock();
        }
    }

    private void stop() {
        if (!stopped) {
            stopped = true;
            cycle.onClose();
        }
    }

    private final class OwnThread implements Agent {
        @Override
        @SuppressWarnings("LockNotBeforeTry") // Released in onClose, which the runner always calls.
        public void onStart() {
            running.lock();
            claim();
        }

        @Override
        public int doWork() throws Exception {
            if (closing) {
                throw new AgentTerminationException();
            }
            return cycle.doWork();
        }

        @Override
        public void onClose() {
            // An interrupt may be what ended the thread, and must not disturb the closing of files.
            Thread.interrupted();
            try {
                stop();
                if (!closing) {
                    LOG.log(Level.ERROR, cycle.roleName() + " has died; a standby may take over, or restart the node");
                    onDeath.run();
                }
            } finally {
                running.unlock();
            }
        }

        @Override
        public String roleName() {
            return cycle.roleName();
        }
    }
}

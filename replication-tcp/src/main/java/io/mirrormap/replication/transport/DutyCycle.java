package io.mirrormap.replication.transport;

import io.mirrormap.replication.protocol.Engine;
import java.io.IOException;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.Agent;
import org.jspecify.annotations.Nullable;

/** What the replicator thread does, over and over. */
final class DutyCycle implements Agent {
    /** An answer or the next write often follows at once, and catching it awake saves both sides a wake-up. */
    private static final long STAY_AWAKE_NS = TimeUnit.MICROSECONDS.toNanos(50);

    /** A cycle this short has dealt with all that there was, so the next one would only keep others from the core. */
    private static final long SHORT_CYCLE_NS = TimeUnit.MICROSECONDS.toNanos(40);

    private static final long CHORES_INTERVAL_NS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final int TASKS_PER_CYCLE = 1024;

    private final String name;
    private final Engine engine;
    private final Sockets sockets;
    private final Dialer dialer;
    private final @Nullable Acceptor acceptor;
    private final Doorbell doorbell;
    private final Queue<Runnable> tasks;

    private boolean sleeps;
    private boolean idle;
    /** The clock is read once in a cycle, after the work that someone is waiting for. */
    private long nowNs = System.nanoTime();

    private long lastWorkNs = nowNs;
    private long choresNs = lastWorkNs;

    DutyCycle(
            String name,
            Engine engine,
            Sockets sockets,
            Dialer dialer,
            @Nullable Acceptor acceptor,
            Doorbell doorbell,
            Queue<Runnable> tasks) {
        this.name = name;
        this.engine = engine;
        this.sockets = sockets;
        this.dialer = dialer;
        this.acceptor = acceptor;
        this.doorbell = doorbell;
        this.tasks = tasks;
    }

    /** From now on an idle cycle blocks in {@code select}. */
    void sleepWhenIdle() {
        sleeps = true;
    }

    @Override
    public int doWork() throws IOException {
        long sleepNs = idle ? prepareToSleep() : 0;
        int work = sleepNs > 0 ? sockets.await(sleepNs) : 0;
        long startNs = sleeps ? System.nanoTime() : 0;
        doorbell.answer();
        work += runTasks();
        // Sending comes first, so that a fresh write does not wait behind a read that finds nothing.
        work += engine.doWork();
        work += sleepNs > 0 ? 0 : receiveAndAnswer();

        nowNs = System.nanoTime();
        work += dialer.doWork(nowNs);
        doChores();
        if (sleeps) {
            windDown(work, startNs);
        }
        return work;
    }

    private int receiveAndAnswer() throws IOException {
        int received = sockets.poll(nowNs);
        return received == 0 ? 0 : received + engine.doWork();
    }

    @SuppressWarnings("ThreadPriorityCheck")
    private void windDown(int work, long startNs) {
        if (work > 0) {
            lastWorkNs = nowNs;
        }
        idle = work == 0 && nowNs - lastWorkNs >= STAY_AWAKE_NS;
        if (!idle && (work == 0 || nowNs - startNs < SHORT_CYCLE_NS)) {
            // A plain spin would hold the core that the writer or the reader needs in order to go on.
            Thread.yield();
        }
    }

    private long prepareToSleep() {
        if (sockets.holdsInput()) {
            return 0;
        }
        long sleepNs = Math.min(engine.prepareToSleep(), Math.min(dialer.nanosUntilDue(nowNs), choresNs - nowNs));
        return sleepNs > 0 && doorbell.trySleep() ? sleepNs : 0;
    }

    private int runTasks() {
        int count = 0;
        Runnable task;
        while (count < TASKS_PER_CYCLE && (task = tasks.poll()) != null) {
            count++;
            task.run();
        }
        return count;
    }

    private void doChores() {
        if (nowNs - choresNs >= 0) {
            choresNs = nowNs + CHORES_INTERVAL_NS;
            sockets.expire(nowNs);
            if (acceptor != null) {
                acceptor.resume();
            }
        }
    }

    @Override
    public void onClose() {
        try {
            engine.close();
        } finally {
            sockets.close();
        }
    }

    @Override
    public String roleName() {
        return name;
    }
}

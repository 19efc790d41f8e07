package io.mirrormap.replication.protocol;

/** All that the engine needs from the world apart from links and map files. */
public interface Environment {
    /** The monotonic clock. */
    long nanoTime();

    /** The wall clock, in microseconds since the epoch. */
    long epochMicros();

    /** A random number. */
    long random();

    /** Runs a task that may block, such as a flush, away from the replicator thread. */
    void execute(Runnable task);

    /** Makes the replicator thread run a duty cycle soon, even if it is only about to sleep. Called from any thread. */
    void wake();
}

package io.mirrormap.replication.transport;

/** Makes a node's threads. None of them keeps the JVM alive. */
public final class Daemons {
    private Daemons() {}

    /** Returns a thread that is not yet started. */
    public static Thread thread(Runnable task, String name) {
        Thread thread = new Thread(task, name);
        thread.setDaemon(true);
        return thread;
    }
}

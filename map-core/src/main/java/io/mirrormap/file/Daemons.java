package io.mirrormap.file;

import java.util.concurrent.ThreadFactory;

/** Makes the library's threads, none of which keeps a JVM alive. */
public final class Daemons {
    private Daemons() {}

    public static ThreadFactory named(String name) {
        return task -> {
            Thread thread = new Thread(null, task, name, 0, false);
            thread.setDaemon(true);
            return thread;
        };
    }
}

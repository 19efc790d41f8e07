package io.mirrormap.replication;

import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Collects what the nodes of this JVM log. Only errors go on to the console. */
public final class LogLines extends Handler implements AutoCloseable {
    private final Logger logger = Logger.getLogger("io.mirrormap");
    private final Queue<String> lines = new ConcurrentLinkedQueue<>();

    public LogLines() {
        logger.addHandler(this);
        logger.setUseParentHandlers(false);
    }

    /** The lines, each as its level and its message, that hold all of these parts. */
    public List<String> with(String... parts) {
        return lines.stream()
                .filter(line -> Arrays.stream(parts).allMatch(line::contains))
                .toList();
    }

    void await(String... parts) {
        LocalCluster.eventually().until(() -> with(), all -> !with(parts).isEmpty());
    }

    @Override
    public void publish(LogRecord line) {
        lines.add(line.getLevel() + " " + line.getMessage());
        if (line.getLevel().equals(Level.SEVERE)) {
            Logger.getLogger("").log(line);
        }
    }

    @Override
    public void flush() {
        // Nothing is buffered.
    }

    @Override
    public void close() {
        logger.removeHandler(this);
        logger.setUseParentHandlers(true);
    }
}

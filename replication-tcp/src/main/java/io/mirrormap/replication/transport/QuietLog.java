package io.mirrormap.replication.transport;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Logs what others can cause at will: a few lines in each period, and a count of the rest. Not thread-safe. */
public final class QuietLog {
    private static final long PERIOD_NS = TimeUnit.MINUTES.toNanos(1);
    private static final int LINES_PER_PERIOD = 5;
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

    private final Logger logger;
    private long periodStartNs = System.nanoTime();
    private int lines;
    private long leftOut;

    /** Writes to that logger. */
    public QuietLog(Logger logger) {
        this.logger = logger;
    }

    /** Logs a warning, unless there have been too many lines. */
    public void warn(String message) {
        log(Level.WARNING, message, null);
    }

    boolean log(Level level, String message) {
        return log(level, message, null);
    }

    /** Logs a line and returns true, unless there have been too many. */
    public boolean log(Level level, String message, @Nullable Throwable cause) {
        long nowNs = System.nanoTime();
        if (nowNs - periodStartNs > PERIOD_NS) {
            periodStartNs = nowNs;
            lines = 0;
        }
        if (lines == LINES_PER_PERIOD) {
            leftOut++;
            return false;
        }
        lines++;
        logger.log(level, printable(message) + (leftOut == 0 ? "" : " (" + leftOut + " like it were left out)"), cause);
        leftOut = 0;
        return true;
    }

    /** Keeps text from the network from forging a line or steering a terminal. */
    static String printable(String text) {
        return INVISIBLE.matcher(text).replaceAll("?");
    }
}

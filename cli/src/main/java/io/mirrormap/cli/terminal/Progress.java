package io.mirrormap.cli.terminal;

import java.io.PrintWriter;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One line that redraws itself while a command works, and is wiped when it ends. A timer does the drawing, so the line
 * also moves during a step that reports nothing, and {@link #update} is cheap enough to call for every entry.
 */
public final class Progress implements AutoCloseable {
    private static final long FIRST_DRAW_MS = 300;
    private static final long REDRAW_MS = 100;
    private static final int BAR_WIDTH = 24;
    private static final String WIPE_LINE = "\r\033[K";

    private final @Nullable PrintWriter screen;
    private final @Nullable ScheduledExecutorService timer;
    private final String label;
    private final LongSupplier clockNs;
    private final long startNs;
    private volatile long total;
    private volatile long done;
    private boolean drawn;
    private boolean closed;

    @SuppressWarnings("FutureReturnValueIgnored") // close() stops the timer itself
    Progress(@Nullable PrintWriter screen, String label, long total, LongSupplier clockNs) {
        this.screen = screen;
        this.label = Text.printable(label);
        this.total = total;
        this.clockNs = clockNs;
        this.startNs = clockNs.getAsLong();
        if (screen == null) {
            timer = null;
        } else {
            timer = Executors.newSingleThreadScheduledExecutor(task -> {
                Thread thread = new Thread(task, "mirrormap-progress");
                thread.setDaemon(true);
                return thread;
            });
            timer.scheduleWithFixedDelay(this::draw, FIRST_DRAW_MS, REDRAW_MS, TimeUnit.MILLISECONDS);
        }
    }

    /** Sets how much is done, in the unit of the total. */
    public void update(long done) {
        this.done = done;
    }

    /** Sets how much is done, of a total that has changed. */
    public void update(long done, long total) {
        this.total = total;
        this.done = done;
    }

    /** Wipes the line, so that other text can be printed; it comes back at the next redraw. */
    public synchronized void wipe() {
        if (screen != null && drawn) {
            screen.print(WIPE_LINE);
            screen.flush();
            drawn = false;
        }
    }

    private synchronized void draw() {
        if (screen != null && !closed) {
            screen.print(WIPE_LINE + line());
            screen.flush();
            drawn = true;
        }
    }

    String line() {
        long of = total;
        String elapsed = TimeUnit.NANOSECONDS.toSeconds(clockNs.getAsLong() - startNs) + " s";
        if (of <= 0) {
            return label + "  " + (done > 0 ? Text.count(done) + "  " : "") + elapsed;
        }
        double share = Math.max(0, Math.min(1, (double) done / of));
        int filled = (int) (share * BAR_WIDTH);
        return label + "  [" + "#".repeat(filled) + ".".repeat(BAR_WIDTH - filled) + "] " + (int) (share * 100) + "%  "
                + elapsed;
    }

    @Override
    public synchronized void close() {
        closed = true;
        wipe();
        if (timer != null) {
            timer.shutdownNow();
        }
    }
}

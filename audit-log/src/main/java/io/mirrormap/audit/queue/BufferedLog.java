package io.mirrormap.audit.queue;

import io.mirrormap.codec.shape.Shapes;
import io.mirrormap.replication.config.MapConfig.OnLogFailure;
import io.mirrormap.replication.spi.AuditLogProvider;
import io.mirrormap.replication.spi.SendReason;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;

/**
 * One map's log. All file access is on a thread of its own, so a slow or failing disk can hold back tickets but never
 * the replicator thread.
 *
 * <p>The log is in trouble while its last write failed, or while one turn of its thread has run past the stall limit.
 * Under {@code PAUSE} that changes nothing: tickets stay unlogged and the ring fills. Under {@code CONTINUE} tickets
 * are released at once, and new events are counted as a gap, which is written when the trouble ends.
 */
final class BufferedLog implements AuditLogProvider.OpenLog {
    private static final System.Logger LOG = System.getLogger(BufferedLog.class.getName());
    private static final long IDLE_NS = TimeUnit.SECONDS.toNanos(1);
    private static final long RETRY_NS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long NOT_WRITING = Long.MIN_VALUE;
    /** Bounds how long the first of many waiting batches waits, and how long other maps wait for the journal. */
    private static final int TURN_BYTES = 128 * 1024;

    private final Journal journal;
    private final Source source;
    private final boolean continues;
    private final Duration stallLimit;
    private final Runnable wake;
    private final EventRing ring = new EventRing();
    private final AtomicReference<Gap> unrecorded = new AtomicReference<>(Gap.NONE);
    private final Thread thread;
    private volatile String failure = "";
    private volatile long writingSinceNs = NOT_WRITING;
    private volatile boolean closing;

    // The replicator thread's own.
    private boolean dropping;
    private long dropped;
    private long droppedFromMicros;
    private long droppedToMicros;
    private long released;

    // The log thread's own.
    private final Event event = new Event();

    private BufferedLog(Journal journal, Source source, OnLogFailure policy, Duration stallLimit, Runnable wake) {
        this.journal = journal;
        this.source = source;
        this.continues = policy == OnLogFailure.CONTINUE;
        this.stallLimit = stallLimit;
        this.wake = wake;
        this.thread = new Thread(this::run, "mirrormap-audit-" + source.map());
    }

    /** Takes over the caller's count on the journal. */
    static BufferedLog start(Journal journal, Source source, OnLogFailure policy, Duration stallLimit, Runnable wake) {
        BufferedLog log = new BufferedLog(journal, source, policy, stallLimit, wake);
        // Loading Chronicle takes a second or more, which must not pass for a stall.
        log.turn();
        log.thread.setDaemon(true);
        log.thread.start();
        return log;
    }

    @Override
    public boolean hasRoom() {
        dropping = isBypassed();
        return dropping || ring.hasRoomForBatch();
    }

    @Override
    public void append(int targetHostId, SendReason reason, long timeMicros, byte[] entry, int offset, int length) {
        appendFragment(targetHostId, reason, timeMicros, 0, EventRing.WHOLE, 0, entry, offset, length);
    }

    @Override
    public void appendFragment(
            int targetHostId,
            SendReason reason,
            long timeMicros,
            int transfer,
            int entryLength,
            int position,
            byte[] piece,
            int offset,
            int length) {
        if (dropping) {
            if (dropped++ == 0) {
                droppedFromMicros = timeMicros;
            }
            droppedToMicros = timeMicros;
        } else {
            ring.appendHeader(targetHostId, reason, timeMicros, transfer, entryLength, position, length);
            ring.appendBytes(piece, offset, length);
        }
    }

    @Override
    public long commit() {
        if (dropped > 0) {
            unrecorded.accumulateAndGet(new Gap(dropped, droppedFromMicros, droppedToMicros), Gap::plus);
            dropped = 0;
        }
        long ticket = ring.commit();
        if (failure.isEmpty()) {
            LockSupport.unpark(thread);
        }
        return ticket;
    }

    @Override
    public long logged() {
        released = Math.max(released, isBypassed() ? ring.committed() : ring.consumed());
        return released;
    }

    @Override
    public String problem() {
        String cause = failure;
        if (cause.isEmpty() && isStalled()) {
            cause = "a write has taken over " + stallLimit.toMillis() + " ms";
        }
        if (cause.isEmpty()) {
            return "";
        }
        return describe() + " cannot be written (" + cause + "); "
                + (continues
                        ? "sending goes on, and " + unrecordedEvents() + " events are missing from it"
                        : "sending is paused until it can, and local writes go on");
    }

    @Override
    public void close() {
        closing = true;
        LockSupport.unpark(thread);
        try {
            thread.join(stallLimit.multipliedBy(2).toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean isBypassed() {
        return continues && (!failure.isEmpty() || isStalled());
    }

    private boolean isStalled() {
        long sinceNs = writingSinceNs;
        return sinceNs != NOT_WRITING && System.nanoTime() - sinceNs > stallLimit.toNanos();
    }

    private long unrecordedEvents() {
        return Objects.requireNonNull(unrecorded.get()).events();
    }

    private boolean hasWork() {
        return ring.consumed() < ring.committed() || unrecordedEvents() > 0;
    }

    private void run() {
        boolean last = false;
        while (!last) {
            boolean wasClosing = closing;
            writingSinceNs = System.nanoTime();
            boolean written = turn();
            writingSinceNs = NOT_WRITING;
            if (!written || !hasWork()) {
                last = wasClosing;
                if (!closing) {
                    LockSupport.parkNanos(written ? IDLE_NS : RETRY_NS);
                }
            }
        }
        if (continues && hasWork()) {
            LOG.log(Level.ERROR, describe() + " is closing with a gap that it could not record: " + problem());
        }
        journal.release();
    }

    /** Writes some of what waits, and says whether that worked. */
    private boolean turn() {
        long before = ring.consumed();
        String earlier = failure;
        try {
            journal.write(source, this::drain);
            failure = "";
        } catch (IOException | RuntimeException | AssertionError | InternalError | LinkageError e) {
            // Chronicle wraps some I/O errors in AssertionError, and a fault in a mapping is an InternalError.
            failure = Shapes.excerpt(e.toString());
        }
        if (!failure.equals(earlier)) {
            LOG.log(
                    failure.isEmpty() ? Level.INFO : Level.ERROR,
                    failure.isEmpty() ? describe() + " can be written again" : problem());
        }
        if (ring.consumed() != before || !failure.equals(earlier)) {
            wake.run();
        }
        return failure.isEmpty();
    }

    private void drain(QueueWriter writer) throws IOException {
        long position = ring.consumed();
        long stop = Math.min(ring.committed(), position + TURN_BYTES);
        try {
            while (position < stop) {
                long next = ring.peek(position, event);
                writer.append(event);
                position = next;
            }
        } finally {
            ring.consume(position);
        }
        Gap gap = unrecorded.getAndSet(Gap.NONE);
        if (gap.events() > 0) {
            record(gap, writer);
        }
    }

    private void record(Gap gap, QueueWriter writer) throws IOException {
        boolean recorded = false;
        try {
            writer.append(gap);
            recorded = true;
        } finally {
            if (!recorded) {
                unrecorded.accumulateAndGet(gap, Gap::plus);
            }
        }
        LOG.log(Level.WARNING, describe() + " has a gap of " + gap.events() + " events, which it now records");
    }

    private String describe() {
        return "the audit log of map \"" + Shapes.excerpt(source.map()) + "\" in " + journal.folder();
    }
}

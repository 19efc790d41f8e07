package io.mirrormap.file;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The readers of the change feed that writers must know about: the replicator and the listeners. Each has a bit in two
 * words, so a write costs the same however many there are. A <i>sleeper</i> wants to be woken; a <i>keeper</i> needs
 * removes to leave tombstones.
 */
public final class Consumers {
    /** The consumer that replicates; holding it is the election. */
    public static final int REPLICATOR = 0;

    private final Control control;
    private final Processes processes;
    private final Doorbell doorbell;
    private final AtomicReferenceArray<@Nullable Runnable> wakers = new AtomicReferenceArray<>(Layout.CONSUMER_COUNT);

    Consumers(Attachment attachment, long incarnation) {
        this.control = attachment.control();
        this.processes = attachment.processes();
        this.doorbell = new Doorbell(attachment.path(), incarnation, this::wakeOwn);
    }

    /** Takes a consumer's place unless a live process, this one included, has it. */
    public boolean tryTake(int consumer) {
        long owner = control.getVolatile(ownerOffset(consumer));
        return !processes.isAlive(owner) && control.compareAndSet(ownerOffset(consumer), owner, processes.token());
    }

    public boolean isTaken(int consumer) {
        long owner = control.getVolatile(ownerOffset(consumer));
        return owner != 0 && processes.showsLife(owner);
    }

    public void release(int consumer) {
        if (control.getVolatile(ownerOffset(consumer)) == processes.token()) {
            wakers.set(consumer, null);
            control.clearBits(Layout.SLEEPERS, 1L << consumer);
            if (consumer != REPLICATOR) {
                control.clearBits(Layout.KEEPERS, 1L << consumer);
            }
            control.compareAndSet(ownerOffset(consumer), processes.token(), 0);
        }
    }

    /** Frees the places of dead listeners, which would keep tombstones for ever. */
    public void releaseDead() {
        for (long rest = listeners(); rest != 0; rest &= rest - 1) {
            int consumer = Long.numberOfTrailingZeros(rest);
            if (tryTake(consumer)) {
                release(consumer);
            }
        }
    }

    public void keepTombstones(int consumer) {
        control.setBits(Layout.KEEPERS, 1L << consumer);
    }

    public void heardThrough(int consumer, int segment, long sequence) {
        control.putRelease(Layout.cursor(consumer, segment), sequence);
    }

    /** Returns the sequence through which every listener has heard a segment. */
    public long heardByAll(int segment) {
        long least = Long.MAX_VALUE;
        for (long rest = listeners(); rest != 0; rest &= rest - 1) {
            least = Math.min(least, control.getAcquire(Layout.cursor(Long.numberOfTrailingZeros(rest), segment)));
        }
        return least;
    }

    /** Sets what wakes a consumer. It runs on writers' threads, and must be quick. */
    public void onWake(int consumer, Runnable waker) {
        wakers.set(consumer, waker);
        doorbell.listen(Processes.slotOf(processes.token()));
    }

    /**
     * Asks for a wake-up at the next write. Returns false if the consumer must not sleep, because a writer is at work
     * or the sum of the sequences is no longer the one that it has seen.
     */
    public boolean arm(int consumer, long changesSeen) {
        // A full fence: partner of the writer's taking of its lock, after which it reads this word. Either the writer
        // sees the bit, or the loop below sees its lock or its change.
        control.setBits(Layout.SLEEPERS, 1L << consumer);
        long changes = 0;
        for (int segment = 0; segment < Layout.SEGMENT_COUNT; segment++) {
            if (control.getVolatile(Layout.segment(segment) + Layout.SEGMENT_LOCK) != 0) {
                return false;
            }
            changes += control.getAcquire(Layout.segment(segment) + Layout.SEGMENT_SEQUENCE);
        }
        return changes == changesSeen;
    }

    public void disarm(int consumer) {
        if ((control.getVolatile(Layout.SLEEPERS) & 1L << consumer) != 0) {
            control.clearBits(Layout.SLEEPERS, 1L << consumer);
        }
    }

    /** Called after each write; one load unless somebody sleeps. */
    public void wakeSleepers() {
        if (control.getAcquire(Layout.SLEEPERS) != 0) {
            wake(control.clearBits(Layout.SLEEPERS, -1L));
        }
    }

    void releaseAll() {
        for (int consumer = 0; consumer < Layout.CONSUMER_COUNT; consumer++) {
            release(consumer);
        }
    }

    void closeDoorbell() {
        doorbell.close();
    }

    /** Forgets every consumer of a file that nobody else has open. */
    void reset(boolean clustered) {
        control.zero(Layout.CONSUMERS, Layout.CONSUMER_COUNT * Long.BYTES);
        control.put(Layout.SLEEPERS, 0);
        control.put(Layout.KEEPERS, clustered ? 1L << REPLICATOR : 0);
    }

    private void wake(long sleepers) {
        for (long rest = sleepers; rest != 0; rest &= rest - 1) {
            int consumer = Long.numberOfTrailingZeros(rest);
            long owner = control.getVolatile(ownerOffset(consumer));
            if (owner == processes.token()) {
                wakeOwn(consumer);
            } else if (owner != 0) {
                doorbell.ring(Processes.slotOf(owner), consumer);
            }
        }
    }

    private void wakeOwn(int consumer) {
        Runnable waker = wakers.get(consumer & Layout.CONSUMER_COUNT - 1);
        if (waker != null) {
            waker.run();
        }
    }

    private long listeners() {
        return control.getVolatile(Layout.KEEPERS) & ~(1L << REPLICATOR);
    }

    private static int ownerOffset(int consumer) {
        return Layout.CONSUMERS + consumer * Long.BYTES;
    }
}

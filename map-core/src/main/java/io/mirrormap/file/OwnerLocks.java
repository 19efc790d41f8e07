package io.mirrormap.file;

import io.mirrormap.LockTimeoutException;
import java.nio.file.Path;

/**
 * A row of lock words in the file, each of which names its holder by token. A lock whose holder died, or gave up half
 * way, passes to the next taker, who first repairs what the lock guards.
 */
public final class OwnerLocks {
    /** Matches no process, so the next taker repairs. */
    private static final long ABANDONED = -1;

    private static final long PROBE_INTERVAL_NS = 2_000_000;
    private static final long CLOSE_TIMEOUT_NS = 60_000_000_000L;

    /** Makes what a lock guards whole again, from any state that a holder can have left. Runs under the lock. */
    @FunctionalInterface
    public interface Repair {
        void repair(int lock);
    }

    private final Path path;
    private final Control control;
    private final Processes processes;
    private final long token;
    private final long timeoutNs;
    private final String name;
    private final int firstOffset;
    private final int count;
    private final Repair repair;
    private volatile boolean sealed;
    private long lastProbeNs = System.nanoTime() - PROBE_INTERVAL_NS;

    /** Several locks lie one segment header apart. */
    OwnerLocks(Attachment attachment, String name, int firstOffset, int count, Repair repair) {
        this.path = attachment.path();
        this.control = attachment.control();
        this.processes = attachment.processes();
        this.token = processes.token();
        this.timeoutNs = attachment.lockTimeoutNs();
        this.name = name;
        this.firstOffset = firstOffset;
        this.count = count;
        this.repair = repair;
    }

    /** Takes the lock if that needs no more than one instruction. */
    public boolean lockIfFree(int lock) {
        if (!control.compareAndSet(offset(lock), 0, token)) {
            return false;
        }
        checkStillAttached(lock, 0);
        return true;
    }

    /** Waits for up to the lock time-out, whatever interrupts come. */
    public void lock(int lock) {
        if (!lockIfFree(lock)) {
            await(lock);
        }
    }

    /** Spins for some microseconds at most, and takes over from a dead holder. */
    public boolean tryLock(int lock) {
        for (int attempt = 0; attempt < Backoff.SPINS / 4; attempt++) {
            if (!isHeld(lock) && lockIfFree(lock)) {
                return true;
            }
            Thread.onSpinWait();
        }
        return takeOverIfDead(lock);
    }

    public void unlock(int lock) {
        // Release: partner of the next taker's compareAndSet.
        control.putRelease(offset(lock), 0);
    }

    /** Lets go after a failure that may have left the guarded state half changed. */
    public void abandon(int lock) {
        control.compareAndSet(offset(lock), token, ABANDONED);
    }

    public boolean isHeld(int lock) {
        return control.getVolatile(offset(lock)) != 0;
    }

    /** Repairs and frees the locks whose holders are dead. */
    void releaseAllIfDead() {
        for (int lock = 0; lock < count; lock++) {
            if (takeOver(lock, control.getVolatile(offset(lock)))) {
                unlock(lock);
            }
        }
    }

    /** Refuses this process's further takers, and waits for its threads that hold a lock. */
    void seal() {
        // Volatile: partner of checkStillAttached. Either the taker sees the seal, or this sees its token.
        sealed = true;
        long start = System.nanoTime();
        for (int lock = 0; lock < count; lock++) {
            for (int attempt = 0; control.getVolatile(offset(lock)) == token; attempt++) {
                if (System.nanoTime() - start > CLOSE_TIMEOUT_NS) {
                    throw timeout(lock, token, CLOSE_TIMEOUT_NS);
                }
                Backoff.pause(attempt);
            }
        }
    }

    void sealWithoutWaiting() {
        sealed = true;
    }

    boolean isAnyHeld() {
        for (int lock = 0; lock < count; lock++) {
            if (isHeld(lock)) {
                return true;
            }
        }
        return false;
    }

    private void await(int lock) {
        long start = System.nanoTime();
        for (int attempt = 0; ; attempt++) {
            long holder = control.getVolatile(offset(lock));
            if (holder == 0 && lockIfFree(lock)) {
                return;
            }
            if (attempt >= Backoff.SPINS) {
                if (sealed) {
                    throw MapFile.closed(path);
                }
                boolean late = System.nanoTime() - start > timeoutNs;
                if (late ? takeOver(lock, holder) : takeOverIfDead(lock)) {
                    return;
                }
                if (late && holder != 0) {
                    throw timeout(lock, holder, timeoutNs);
                }
            }
            Backoff.pause(attempt);
        }
    }

    /** Asks the OS about a holder that is still listed only now and then: that costs a system call. */
    private boolean takeOverIfDead(int lock) {
        long holder = control.getVolatile(offset(lock));
        if (holder == 0 || holder == token) {
            return false;
        }
        if (control.getVolatile(Layout.process(Processes.slotOf(holder))) == holder) {
            long now = System.nanoTime();
            if (now - lastProbeNs < PROBE_INTERVAL_NS) {
                return false;
            }
            lastProbeNs = now;
        }
        return takeOver(lock, holder);
    }

    private boolean takeOver(int lock, long holder) {
        if (holder == 0 || processes.isAlive(holder) || !control.compareAndSet(offset(lock), holder, token)) {
            return false;
        }
        checkStillAttached(lock, ABANDONED);
        try {
            repair.repair(lock);
            return true;
        } catch (RuntimeException | Error e) {
            abandon(lock);
            throw e;
        }
    }

    private void checkStillAttached(int lock, long restore) {
        if (sealed || !processes.isListed()) {
            control.compareAndSet(offset(lock), token, restore);
            if (!sealed) {
                processes.checkListed();
            }
            throw MapFile.closed(path);
        }
    }

    private LockTimeoutException timeout(int lock, long holder, long waitedNs) {
        return new LockTimeoutException(path + ": waited " + waitedNs / 1_000_000 + " ms for " + name
                + (count > 1 ? " " + lock : "") + ", which " + processes.describe(holder)
                + " holds; it is alive but may be paused. Resume it, end it, or raise lockTimeout");
    }

    private int offset(int lock) {
        return firstOffset + lock * Layout.SEGMENT_BYTES;
    }
}

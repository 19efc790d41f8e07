package io.mirrormap.store;

import io.mirrormap.LockTimeoutException;
import io.mirrormap.MapFileException;
import io.mirrormap.MapFullException;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.OwnerLocks;
import java.util.function.LongSupplier;

/** The segments' locks, and what becomes of one when its holder fails. */
public final class SegmentLocks {
    /** What {@link #tryWith} returns when the lock is held. */
    public static final long BUSY = -1;

    private final MapFile file;
    private final Rebuilder rebuilder;
    private final OwnerLocks locks;

    SegmentLocks(MapFile file, Rebuilder rebuilder) {
        this.file = file;
        this.rebuilder = rebuilder;
        this.locks = file.newLocks("segment", Layout.SEGMENTS + Layout.SEGMENT_LOCK, Segments.COUNT, segment -> {
            rebuilder.takeOver(segment);
            file.consumers().wakeSleepers();
        });
    }

    boolean lockIfFree(int segment) {
        return locks.lockIfFree(segment);
    }

    public void lock(int segment) {
        locks.lock(segment);
    }

    public boolean tryLock(int segment) {
        return locks.tryLock(segment);
    }

    /** Unlocks, and wakes the consumers of the feed that sleep. */
    public void unlock(int segment) {
        locks.unlock(segment);
        file.consumers().wakeSleepers();
    }

    boolean isHeld(int segment) {
        return locks.isHeld(segment);
    }

    /** Returns once every write that was under way at the call has ended. */
    public void awaitWriters() {
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            if (locks.isHeld(segment)) {
                locks.lock(segment);
                locks.unlock(segment);
            }
        }
    }

    /** Runs an action under the lock, if that is free; for everything but the hot path. */
    long tryWith(int segment, LongSupplier action) {
        return tryLock(segment) ? runAndUnlock(segment, action) : BUSY;
    }

    long with(int segment, LongSupplier action) {
        lock(segment);
        return runAndUnlock(segment, action);
    }

    /** Drops a segment's damaged entries, unless the file is read-only or the lock is held. */
    void dropDamaged(int segment) {
        if (!file.isReadOnly()) {
            tryWith(segment, () -> {
                rebuilder.rebuild(segment, true);
                return 0;
            });
        }
    }

    /** Returns true, with the segment mended, if a failure under its lock came from damage; the step can be redone. */
    boolean mend(int segment, RuntimeException failure) {
        if (failure instanceof DamageFound || failure instanceof IndexOutOfBoundsException) {
            rebuilder.rebuild(segment, true);
            return true;
        }
        return false;
    }

    /** Lets go after a failure. Only two are known to strike before anything has changed. */
    public void unlockAfter(int segment, Throwable failure) {
        if (failure instanceof MapFullException || failure instanceof LockTimeoutException) {
            locks.unlock(segment);
        } else {
            locks.abandon(segment);
        }
        if (failure instanceof DamageFound) {
            throw new MapFileException(
                    file.path() + ": " + failure.getMessage() + "; close the map everywhere and compact it", failure);
        }
    }

    private long runAndUnlock(int segment, LongSupplier action) {
        long result;
        try {
            result = runMending(segment, action);
        } catch (RuntimeException | Error e) {
            unlockAfter(segment, e);
            throw e;
        }
        unlock(segment);
        return result;
    }

    private long runMending(int segment, LongSupplier action) {
        try {
            return action.getAsLong();
        } catch (RuntimeException e) {
            if (!mend(segment, e)) {
                throw e;
            }
            return action.getAsLong();
        }
    }
}

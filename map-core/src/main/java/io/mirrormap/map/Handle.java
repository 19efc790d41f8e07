package io.mirrormap.map;

import io.mirrormap.Subscription;
import io.mirrormap.file.MapFile;
import io.mirrormap.store.Housekeeper;
import io.mirrormap.store.Store;
import java.lang.System.Logger.Level;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** One count on a store, with all that ends when it is closed. A map and its views share a handle. */
final class Handle {
    private static final System.Logger LOG = System.getLogger(Handle.class.getName());

    final Store store;
    final boolean checked;

    private final boolean writable;
    private final Set<Subscription> subscriptions = ConcurrentHashMap.newKeySet();
    private final ReentrantLock closing = new ReentrantLock();
    private final Runnable release;
    private final @Nullable Future<?> flushing;
    private volatile boolean closed;

    private static final class Flusher {
        static final ScheduledExecutorService THREAD = Housekeeper.newScheduler("mirrormap-flusher");
    }

    private static final class Unreachable {
        static final Cleaner CLEANER = Cleaner.create();
    }

    Handle(Store store, MapOptions options) {
        this.store = store.retain();
        boolean readOnlyFile = store.file().isReadOnly();
        writable = options.writable() && !readOnlyFile;
        // A reader cannot mend a file that a crash has left, so it must not trust it.
        checked = options.checkedReads() || (readOnlyFile && store.file().found() != MapFile.Found.SOUND);
        Runnable close = store::close;
        release = options.closeWhenUnreachable() ? Unreachable.CLEANER.register(this, close)::clean : close;
        long pauseNs = TimeUnit.NANOSECONDS.convert(options.flushInterval());
        flushing = pauseNs > 0 && !readOnlyFile && store.file().isDurable()
                ? Flusher.THREAD.scheduleWithFixedDelay(this::flush, pauseNs, pauseNs, TimeUnit.NANOSECONDS)
                : null;
    }

    boolean isClosed() {
        return closed;
    }

    void checkOpen() {
        if (closed) {
            throw MapFile.closed(store.path());
        }
    }

    void checkWritable() {
        checkOpen();
        if (!writable) {
            throw new UnsupportedOperationException(store.path()
                    + (store.settings().partitioned()
                            ? " is one host's part of a partitioned map; write through a cluster node or client"
                            : " is open read-only; open it without readOnly() to write"));
        }
    }

    /** Keeps a private map from being closed as unreachable before this point. */
    void keepOpenUntilHere() {
        Reference.reachabilityFence(this);
    }

    void add(Subscription subscription) {
        subscriptions.add(subscription);
        if (closed) {
            subscription.close();
            checkOpen();
        }
    }

    void remove(Subscription subscription) {
        subscriptions.remove(subscription);
    }

    void close() {
        closing.lock();
        try {
            if (!closed) {
                closed = true;
                subscriptions.forEach(Subscription::close);
                if (flushing != null) {
                    flushing.cancel(false);
                }
                release.run();
            }
        } finally {
            closing.unlock();
        }
    }

    private void flush() {
        try {
            store.force();
        } catch (RuntimeException e) {
            LOG.log(closed ? Level.DEBUG : Level.WARNING, store.path() + ": cannot flush; will try again", e);
        }
    }
}

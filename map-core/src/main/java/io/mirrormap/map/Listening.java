package io.mirrormap.map;

import io.mirrormap.MapListener;
import io.mirrormap.MirrorMapException;
import io.mirrormap.Subscription;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.file.Backoff;
import io.mirrormap.file.Consumers;
import io.mirrormap.file.Daemons;
import io.mirrormap.file.Layout;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import java.lang.System.Logger.Level;
import java.util.concurrent.locks.LockSupport;

/** One listener's thread, which follows the change feed with a cursor for each segment. */
final class Listening<K, V> implements Subscription {
    private static final System.Logger LOG = System.getLogger(Listening.class.getName());
    private static final long SLEEP_NS = 100_000_000;
    private static final long WARNING_PAUSE_NS = 10_000_000_000L;

    private final Handle handle;
    private final Store store;
    private final Consumers consumers;
    private final int consumer;
    private final Cursor<K, V> decoder;
    private final MapListener<? super K, ? super V> listener;
    private final FeedReader feed;
    private final long[] cursors = new long[Segments.COUNT];
    private final Thread thread = Daemons.named("mirrormap-listener").newThread(this::run);
    private long nextWarningNs = System.nanoTime();
    private volatile boolean closed;

    private Listening(Handle handle, int consumer, Cursor<K, V> decoder, MapListener<? super K, ? super V> listener) {
        this.handle = handle;
        this.store = handle.store;
        this.consumers = store.file().consumers();
        this.consumer = consumer;
        this.decoder = decoder;
        this.listener = listener;
        this.feed = new FeedReader(store, handle.checked);
    }

    static <K, V> Subscription start(Handle handle, Cursor<K, V> decoder, MapListener<? super K, ? super V> listener) {
        if (handle.store.file().isReadOnly()) {
            throw new UnsupportedOperationException(handle.store.path()
                    + " is open read-only, and a listener keeps its place in the file; open it without readOnly()");
        }
        for (int consumer = Consumers.REPLICATOR + 1; consumer < Layout.CONSUMER_COUNT; consumer++) {
            if (handle.store.file().consumers().tryTake(consumer)) {
                return new Listening<>(handle, consumer, decoder, listener).begin();
            }
        }
        throw new MirrorMapException(handle.store.path() + " has " + (Layout.CONSUMER_COUNT - 1)
                + " listeners, which is the limit; close one, or have one pass changes on to the others");
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            consumers.release(consumer);
            handle.remove(this);
            LockSupport.unpark(thread);
        }
    }

    private Subscription begin() {
        try {
            for (int segment = 0; segment < Segments.COUNT; segment++) {
                heard(segment, store.sequence(segment));
            }
            consumers.keepTombstones(consumer);
            // A remove that began before this point may leave no tombstone, so it must end before we return.
            store.locks().awaitWriters();
            consumers.onWake(consumer, () -> LockSupport.unpark(thread));
            handle.add(this);
            thread.setContextClassLoader(Thread.currentThread().getContextClassLoader());
            thread.start();
            return this;
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    private void run() {
        for (int idle = 0; !closed; ) {
            try {
                long before = sum();
                long changes = catchUp();
                idle = changes == before ? idle + 1 : 0;
                if (consumers.arm(consumer, changes)) {
                    Backoff.park(SLEEP_NS);
                } else {
                    Backoff.pause(Math.min(idle * 10, 1000));
                }
            } catch (RuntimeException e) {
                warn("cannot read its changes", e);
                Backoff.park(SLEEP_NS);
            }
        }
    }

    /** Returns the sum of the cursors. */
    private long catchUp() {
        for (int segment = 0; segment < Segments.COUNT && !closed; segment++) {
            if (store.sequence(segment) != cursors[segment]) {
                feed.start(segment, cursors[segment]);
                for (EntryView entry = feed.next(); entry != null && !closed; entry = feed.next()) {
                    tell(entry);
                }
                heard(segment, feed.through());
            }
        }
        return sum();
    }

    private void tell(EntryView entry) {
        try {
            decoder.decodeKey(entry, false);
            if (entry.isTombstone() && entry.expiry() != 0) {
                listener.onExpire(decoder.key());
            } else if (entry.isTombstone()) {
                listener.onRemove(decoder.key());
            } else if (entry.isLiveAt(store.now()) && decoder.decodeValue(entry, false)) {
                listener.onPut(decoder.key(), decoder.value());
            }
        } catch (Throwable e) {
            warn("failed at one change, and goes on with the next", e);
        }
    }

    /** Under the monitor, because after closing, the place in the file may be another listener's. */
    private synchronized void heard(int segment, long sequence) {
        cursors[segment] = sequence;
        if (!closed) {
            consumers.heardThrough(consumer, segment, sequence);
        }
    }

    private long sum() {
        long sum = 0;
        for (long cursor : cursors) {
            sum += cursor;
        }
        return sum;
    }

    private void warn(String what, Throwable failure) {
        if (!closed && System.nanoTime() - nextWarningNs >= 0) {
            nextWarningNs = System.nanoTime() + WARNING_PAUSE_NS;
            LOG.log(Level.WARNING, "a listener of " + store.path() + " " + what, failure);
        }
    }
}

package io.mirrormap.replication;

import io.mirrormap.Subscription;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.file.Daemons;
import io.mirrormap.replication.protocol.ConflictObserver;
import io.mirrormap.replication.transport.QuietLog;
import io.mirrormap.store.EntryView;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Carries conflicts from the replicator thread to one listener, which decodes and runs on a thread of its own. */
final class ConflictFeed<K, V> implements ConflictObserver, Subscription {
    private static final Logger LOG = System.getLogger(ConflictFeed.class.getName());
    private static final int MAX_WAITING_BYTES = 4 << 20;
    private static final int OVERHEAD_BYTES = 256;

    /** One side of a conflict, copied out of the replicator's buffers. */
    private static final class Write {
        final int hostId;
        final boolean omitted;
        final byte @Nullable [] value;

        Write(EntryView entry, int localHostId) {
            hostId = entry.origin() == 0 ? localHostId : entry.origin();
            omitted = !entry.isTombstone() && !entry.isWhole();
            value = entry.isTombstone() || omitted ? null : copy(entry, entry.valueOffset(), entry.valueLength());
        }

        int length() {
            return value == null ? 0 : value.length;
        }
    }

    private final String mapName;
    private final int hostId;
    private final Codec<K> keyCodec;
    private final Codec<V> valueCodec;
    private final Consumer<? super Conflict<K, V>> listener;
    private final Consumer<ConflictFeed<?, ?>> onClose;
    private final ExecutorService thread;
    private final Semaphore room = new Semaphore(MAX_WAITING_BYTES);
    private final QuietLog drops = new QuietLog(LOG);
    private final QuietLog failures = new QuietLog(LOG);

    ConflictFeed(
            String mapName,
            int hostId,
            Codec<K> keyCodec,
            Codec<V> valueCodec,
            Consumer<? super Conflict<K, V>> listener,
            Consumer<ConflictFeed<?, ?>> onClose) {
        this.mapName = mapName;
        this.hostId = hostId;
        this.keyCodec = keyCodec;
        this.valueCodec = valueCodec;
        this.listener = listener;
        this.onClose = onClose;
        ThreadPoolExecutor pool =
                (ThreadPoolExecutor) Executors.newFixedThreadPool(1, Daemons.named("mirrormap-conflicts-" + hostId));
        pool.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
        this.thread = pool;
    }

    @Override
    public void onConflict(int peerHostId, EntryView winnerEntry, EntryView loserEntry) {
        byte[] key = copy(winnerEntry, winnerEntry.keyOffset(), winnerEntry.keyLength());
        Write winner = new Write(winnerEntry, hostId);
        Write loser = new Write(loserEntry, hostId);
        int bytes = OVERHEAD_BYTES + key.length + winner.length() + loser.length();
        if (room.tryAcquire(bytes)) {
            thread.execute(() -> deliver(key, winner, loser, bytes));
        } else {
            drops.warn("a conflict listener of map \"" + mapName + "\" is too slow, and misses a conflict");
        }
    }

    private void deliver(byte[] key, Write winner, Write loser, int bytes) {
        try {
            listener.accept(new Reports.OfConflict<>(
                    decode(keyCodec, key),
                    winner.value == null ? null : decode(valueCodec, winner.value),
                    winner.hostId,
                    loser.value == null ? null : decode(valueCodec, loser.value),
                    loser.hostId,
                    winner.omitted || loser.omitted));
        } catch (RuntimeException e) {
            failures.log(Level.WARNING, "a conflict listener of map \"" + mapName + "\" threw", e);
        } finally {
            room.release(bytes);
        }
    }

    private static byte[] copy(EntryView entry, int offset, int length) {
        return Arrays.copyOfRange(entry.array(), offset, offset + length);
    }

    private static <T> T decode(Codec<T> codec, byte[] bytes) {
        return codec.decode(new ByteSource().wrap(bytes, 0, bytes.length), null);
    }

    @Override
    public void close() {
        onClose.accept(this);
        thread.shutdown();
    }
}

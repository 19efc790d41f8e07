package io.mirrormap.replication.protocol;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.mirrormap.feed.Replica;
import io.mirrormap.store.EntryView;
import java.io.EOFException;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A copy of a large entry that no writer can replace, for a value that is rewritten faster than a link carries it.
 *
 * <p>The value lies in a nameless file beside the map. There it costs no heap and none of the map's own room, and it
 * goes with the process.
 */
final class Snapshot {
    /** For all of a node's snapshots together. The largest value fits. */
    private static final long MAX_BYTES = 256L << 20;

    private static final int COPY_BYTES = 64 * 1024;
    private static final int LOCK_TRIES = 64;

    /** The entry without its value. */
    final EntryView head = new EntryView();

    private final Context context;
    private final MapReplication map;
    private final FileChannel file;

    private Snapshot(Context context, MapReplication map) throws IOException {
        this.context = context;
        this.map = map;
        Path mapFile = map.store.path();
        file = FileChannel.open(
                mapFile.resolveSibling(mapFile.getFileName() + ".snapshot-" + Long.toHexString(context.instance) + "-"
                        + context.snapshotsTaken++),
                Set.of(CREATE_NEW, READ, WRITE, DELETE_ON_CLOSE),
                PosixFilePermissions.asFileAttribute(Files.getPosixFilePermissions(mapFile)));
    }

    /** Copies the entry that has replaced this one. Returns null if it is not large, or cannot be copied now. */
    static @Nullable Snapshot ofSuccessor(Context context, MapReplication map, EntryView replaced) {
        Replica replica = map.replica;
        int segment = replaced.segment();
        // A copy without the lock could lose to the writer for ever. It holds the lock about as long as the write did.
        if (context.snapshotBytes + replaced.valueLength() > MAX_BYTES || !replica.tryLock(segment, LOCK_TRIES)) {
            return null;
        }
        try {
            EntryView entry = replica.find(replaced.array(), replaced.keyOffset(), replaced.keyLength());
            if (entry == null || entry.isWhole() || context.snapshotBytes + entry.valueLength() > MAX_BYTES) {
                return null;
            }
            Snapshot snapshot = new Snapshot(context, map);
            return snapshot.fill(entry) ? snapshot : null;
        } catch (IOException | UnsupportedOperationException e) {
            warn(context, map, e);
            return null;
        } finally {
            replica.unlock(segment);
        }
    }

    /** Copies a piece of the value. Returns false if the disk has failed. */
    boolean readValue(int valueOffset, byte[] into, int offset, int length) {
        ByteBuffer piece = ByteBuffer.wrap(into, offset, length);
        try {
            while (piece.hasRemaining()) {
                if (file.read(piece, (long) valueOffset + piece.position() - offset) < 0) {
                    throw new EOFException("the snapshot is cut short");
                }
            }
            return true;
        } catch (IOException e) {
            warn(context, map, e);
            return false;
        }
    }

    void close() {
        context.snapshotBytes -= head.valueLength();
        try {
            file.close();
        } catch (IOException e) {
            warn(context, map, e);
        }
    }

    /** Closes the snapshot unless it returns true. */
    private boolean fill(EntryView entry) throws IOException {
        byte[] bytes = Arrays.copyOfRange(entry.array(), entry.offset(), entry.offset() + entry.headLength());
        head.wrap(bytes, 0, bytes.length);
        context.snapshotBytes += head.valueLength();
        ByteBuffer piece = ByteBuffer.allocate(COPY_BYTES);
        int copied = 0;
        try {
            while (copied < head.valueLength()) {
                int length = Math.min(COPY_BYTES, head.valueLength() - copied);
                if (!map.replica.readValue(entry, copied, piece.array(), 0, length)) {
                    return false;
                }
                copied += file.write(piece.clear().limit(length));
            }
            return true;
        } finally {
            if (copied < head.valueLength()) {
                close();
            }
        }
    }

    private static void warn(Context context, MapReplication map, Exception cause) {
        context.log.log(
                Level.WARNING,
                "snapshot " + map.name(),
                map + " cannot keep a copy of a large value beside " + map.store.path() + " (" + cause
                        + "), so the value arrives only when its rewriting pauses; free space there, or allow writing");
    }
}

package io.mirrormap.file;

import io.mirrormap.LockTimeoutException;
import io.mirrormap.MapFileException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The way into a map file: its descriptors, its sidecar, and the OS locks that order opening, closing and replacing
 * it. Byte 0 of the sidecar is the attach lock. Two bytes far past the end of the map file are shared by its writers
 * and by its readers, which shows them even when the sidecar cannot.
 */
final class Gate implements Closeable {
    private static final long ATTACH_BYTE = 0;
    private static final long WRITERS_BYTE = 1L << 62;
    private static final long READERS_BYTE = WRITERS_BYTE + 1;

    /** Whoever holds the attach lock may be checking or flushing the whole file. */
    private static final long PATIENCE_NS_PER_MIB = 50_000_000;

    private static final long PATIENCE_NS = 10_000_000_000L;

    private final FileOptions options;
    private final OpenFile open;
    private final DataFile data;
    private @Nullable OpenFile sidecar;
    private @Nullable FileLock attachLock;
    private @Nullable FileLock slotLock;
    private long sharedByte;

    private Gate(OpenFile open, FileOptions options) {
        this.options = options;
        this.open = open;
        this.data = new DataFile(open, !options.readOnly());
    }

    /** Opens the file. A writer returns holding the attach lock, with the file made if it was not. */
    static Gate enter(Path path, FileOptions options) throws IOException {
        while (true) {
            if (options.newIdentity() != null && !Files.exists(path)) {
                Path folder = path.toAbsolutePath().getParent();
                if (folder != null && !Files.isDirectory(folder)) {
                    Files.createDirectories(folder);
                }
                OpenFile.createIfMissing(path, options.permissions());
            }
            if (Files.exists(path) && !Files.isRegularFile(path)) {
                throw new MapFileException(path + " is a folder or a device, not a MirrorMap file; name a file");
            }
            Gate gate = new Gate(OpenFile.open(path.toRealPath(), !options.readOnly()), options);
            boolean entered = false;
            try {
                entered = options.readOnly() ? gate.enterToRead() : gate.enterToWrite();
                if (entered) {
                    return gate;
                }
            } finally {
                if (!entered) {
                    gate.close();
                }
            }
        }
    }

    static Path sidecarOf(Path path) {
        return path.resolveSibling(path.getFileName() + ".lock");
    }

    String key() {
        return open.key();
    }

    DataFile data() {
        return data;
    }

    @Nullable
    OpenFile sidecar() {
        return sidecar;
    }

    /** Reads and vets the header without mapping the file or changing it. */
    Description inspect() {
        Identity.read(data);
        Description description = null;
        // Another process may be rewriting first one copy, then the other.
        for (int attempt = 0; attempt < 3 && description == null; attempt++) {
            description = Description.newer(readDescription(0), readDescription(1));
        }
        if (description == null) {
            throw Identity.damagedHeader(data);
        }
        long expected = Math.max(Layout.INITIAL_BYTES, word(Layout.LENGTH));
        if (isCutShort(expected) && (options.readOnly() || word(Layout.CLEAN_MARK) == CleanMark.CLEAN)) {
            throw Identity.cutShort(data, expected);
        }
        options.vet().accept(description);
        return description;
    }

    void lockAttaching() throws IOException {
        OpenFile locks = Objects.requireNonNull(sidecar);
        await(() -> (attachLock = locks.tryLock(ATTACH_BYTE, false)) != null);
    }

    void unlockAttaching() throws IOException {
        if (attachLock != null) {
            attachLock.release();
            attachLock = null;
        }
    }

    /** Locks a byte of the sidecar until this gate closes. */
    boolean tryHold(long position) throws IOException {
        slotLock = Objects.requireNonNull(sidecar).tryLock(position, false);
        return slotLock != null;
    }

    boolean hasOtherWriters() throws IOException {
        try (FileLock probe = open.tryLock(WRITERS_BYTE, false)) {
            return probe == null;
        }
    }

    /**
     * Gives real blocks to the pages that a sparse copy, or a power loss, may have left without: on a full disk a store
     * to such a page is a fault in the JVM. After a power loss the salvage does this for all but the file's start.
     */
    void fillHoles() throws IOException {
        long mark = word(Layout.CLEAN_MARK);
        boolean copied = word(Layout.FILE_INODE) != Host.inode(open.path());
        boolean rebooted = mark != CleanMark.CLEAN && word(Layout.BOOT_ID) != options.bootId();
        if (mark != CleanMark.NEW && (copied || rebooted) && !hasOtherWriters()) {
            long written = copied ? Math.min(word(Layout.WRITTEN), data.length()) & -Layout.PAGE_BYTES : 0;
            data.fillHoles(0, Math.max(Layout.INITIAL_BYTES, written));
        }
    }

    void joinWriters() throws IOException {
        share(WRITERS_BYTE);
    }

    /** Keeps read-only openers out; null if one is in. */
    @Nullable
    FileLock excludeReaders() throws IOException {
        return open.tryLock(READERS_BYTE, false);
    }

    @Override
    public void close() throws IOException {
        data.markClosed();
        try (open;
                OpenFile unused = sidecar) {
            if (slotLock != null) {
                slotLock.release();
            }
            if (sharedByte != 0) {
                open.unshare(sharedByte);
            }
            unlockAttaching();
        }
    }

    private boolean enterToRead() throws IOException {
        share(READERS_BYTE);
        if (Identity.isUnmade(data)) {
            throw unmade();
        }
        if (Files.isReadable(sidecarOf(open.path()))) {
            sidecar = OpenFile.open(sidecarOf(open.path()), false);
        }
        return open.isStillAtItsPath();
    }

    private boolean enterToWrite() throws IOException {
        Identity identity = options.newIdentity();
        if (!Identity.isUnmade(data)) {
            inspect(); // so that a file that is refused gets no sidecar
        } else if (identity == null) {
            throw unmade();
        }
        Path sidecarPath = sidecarOf(open.path());
        try {
            if (!Files.exists(sidecarPath)) {
                OpenFile.createIfMissing(sidecarPath, MapFile.permissionsOf(open.path()));
            }
            sidecar = OpenFile.open(sidecarPath, true);
        } catch (NoSuchFileException movedMeanwhile) {
            if (open.isStillAtItsPath()) {
                throw movedMeanwhile;
            }
            return false;
        }
        lockAttaching();
        if (!open.isStillAtItsPath() || !sidecar.isStillAtItsPath()) {
            return false;
        }
        if (identity != null && Identity.isUnmade(data)) {
            make(identity);
        }
        return true;
    }

    /** Lays out an empty map, in an order that leaves either a whole file or one marked as unfinished. */
    private void make(Identity identity) {
        byte[] description = options.newDescription().toBytes();
        data.write(Layout.MAGIC, Identity.UNFINISHED);
        sync();
        data.writeZeros(Identity.UNFINISHED.length, Layout.INITIAL_BYTES);
        data.write(Descriptions.offset(0), description);
        data.write(Descriptions.offset(1), description);
        data.write(Layout.CLEAN_MARK, bytesOf(CleanMark.NEW));
        sync();
        data.write(0, identity.toBytes());
        sync();
        if (options.durable()) {
            MapFile.syncFolderOf(open.path());
        }
    }

    private void sync() {
        if (options.durable()) {
            data.sync();
        }
    }

    private void share(long position) throws IOException {
        await(() -> open.tryShare(position));
        sharedByte = position;
    }

    private interface Attempt {
        boolean succeeds() throws IOException;
    }

    private void await(Attempt attempt) throws IOException {
        long start = System.nanoTime();
        for (int tries = Backoff.SPINS; !attempt.succeeds(); tries++) {
            long waited = System.nanoTime() - start;
            if (waited - PATIENCE_NS - (data.length() >>> 20) * PATIENCE_NS_PER_MIB > options.lockTimeoutNs()) {
                throw new LockTimeoutException(
                        open.path() + ": waited " + waited / 1_000_000 + " ms for another process"
                                + " that is opening, closing or compacting it; if that one is paused, resume it or end it");
            }
            Backoff.pause(tries);
        }
    }

    private byte[] readDescription(int copy) {
        int offset = Descriptions.offset(copy);
        return data.read(offset, (int) Math.min(word(offset) >>> 32, Layout.DESCRIPTION_BYTES));
    }

    /** The stated length alone does not show it, or one flipped bit there would refuse a whole file. */
    private boolean isCutShort(long statedLength) {
        long written = Math.max(Layout.INITIAL_BYTES, word(Layout.WRITTEN));
        long length = data.length();
        return length < statedLength && (length < written || length % PageTable.GROUP_BYTES != 0);
    }

    private long word(int offset) {
        return ByteBuffer.wrap(data.read(offset, Long.BYTES))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getLong();
    }

    private static byte[] bytesOf(long word) {
        return ByteBuffer.allocate(Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(word)
                .array();
    }

    private MapFileException unmade() {
        return new MapFileException(open.path() + " is empty and holds no map yet; open it for writing to make one");
    }
}

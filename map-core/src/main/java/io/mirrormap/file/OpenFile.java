package io.mirrormap.file;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.management.ManagementFactory;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.AbstractMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import javax.management.InstanceAlreadyExistsException;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.StandardMBean;
import org.jspecify.annotations.Nullable;

/**
 * A counted hold on a file's descriptors and OS locks.
 *
 * <p>Closing any descriptor of a file drops every lock that the process has on it. So a JVM opens each file once, and
 * closes it when its last holder is done. The registry is made of JDK types alone and hangs in the platform MBean
 * server, the one place that every class loader can reach and that takes any object. Its name and keys are shared
 * with other versions of this class in the same JVM, and must not change.
 */
final class OpenFile implements Closeable {
    private static final Map<String, Map<String, Object>> REGISTRY = findRegistry();

    private final Path path;
    private final String key;
    private final Map<String, Object> shared;
    private final RandomAccessFile bytes;
    private final AsynchronousFileChannel locks;

    private OpenFile(Path path, String key, Map<String, Object> shared, boolean writable) throws IOException {
        this.path = path;
        this.key = key;
        this.shared = shared;
        String mode = writable ? "rw" : "r";
        if (!shared.containsKey("locks-" + mode)) {
            // Unlike a FileChannel, neither of these is closed by an interrupt.
            shared.put(
                    "locks-" + mode,
                    writable
                            ? AsynchronousFileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)
                            : AsynchronousFileChannel.open(path, StandardOpenOption.READ));
        }
        if (!shared.containsKey("bytes-" + mode)) {
            shared.put("bytes-" + mode, new RandomAccessFile(path.toFile(), mode));
        }
        bytes = (RandomAccessFile) Objects.requireNonNull(shared.get("bytes-" + mode));
        locks = (AsynchronousFileChannel) Objects.requireNonNull(shared.get("locks-" + mode));
    }

    static OpenFile open(Path path, boolean writable) throws IOException {
        synchronized (REGISTRY) {
            while (true) {
                String key = keyOf(path);
                Map<String, Object> shared = REGISTRY.computeIfAbsent(key, any -> new HashMap<>());
                count(shared, "holders", 1);
                boolean kept = false;
                try {
                    OpenFile file = new OpenFile(path, key, shared, writable);
                    kept = file.isStillAtItsPath();
                    if (kept) {
                        return file;
                    }
                } finally {
                    if (!kept) {
                        release(key, shared);
                    }
                }
            }
        }
    }

    static void createIfMissing(Path path, Set<PosixFilePermission> permissions) throws IOException {
        // Creating opens and closes the file, which must not overlap another thread's first lock on it.
        synchronized (REGISTRY) {
            try {
                if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                    Files.createFile(path, PosixFilePermissions.asFileAttribute(permissions));
                    Files.setPosixFilePermissions(path, permissions); // the umask may have taken some
                } else {
                    Files.createFile(path);
                }
            } catch (FileAlreadyExistsException expected) {
                // Somebody else was first.
            }
        }
    }

    /** Returns a name for the file at a path that stays the same however the file is reached. */
    static String keyOf(Path path) throws IOException {
        Object key = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
        return String.valueOf(key != null ? key : path.toRealPath());
    }

    String key() {
        return key;
    }

    Path path() {
        return path;
    }

    RandomAccessFile bytes() {
        return bytes;
    }

    boolean isStillAtItsPath() throws IOException {
        return Files.exists(path) && keyOf(path).equals(key);
    }

    /** Returns null if another process, or another holder in this JVM, is in the way. */
    @Nullable
    FileLock tryLock(long position, boolean sharedLock) throws IOException {
        try {
            return locks.tryLock(position, 1, sharedLock);
        } catch (OverlappingFileLockException heldInThisJvm) {
            return null;
        }
    }

    /** Says whether somebody holds a byte exclusively. */
    boolean isLocked(long position) throws IOException {
        // No probe may pass for a holder: so they are shared between processes, and take turns within one.
        synchronized (REGISTRY) {
            try (FileLock probe = tryLock(position, true)) {
                return probe == null;
            }
        }
    }

    /** Takes a part in the JVM's one shared lock on a byte. */
    boolean tryShare(long position) throws IOException {
        synchronized (REGISTRY) {
            if (!shared.containsKey("lock-" + position)) {
                FileLock lock = tryLock(position, true);
                if (lock == null) {
                    return false;
                }
                shared.put("lock-" + position, lock);
            }
            count(shared, "sharers-" + position, 1);
            return true;
        }
    }

    void unshare(long position) throws IOException {
        synchronized (REGISTRY) {
            if (count(shared, "sharers-" + position, -1) == 0
                    && shared.remove("lock-" + position) instanceof FileLock lock) {
                lock.release();
            }
        }
    }

    @Override
    public void close() throws IOException {
        synchronized (REGISTRY) {
            release(key, shared);
        }
    }

    private static void release(String key, Map<String, Object> shared) throws IOException {
        if (count(shared, "holders", -1) == 0) {
            REGISTRY.remove(key);
            for (Object held : shared.values()) {
                if (held instanceof Closeable descriptor) {
                    descriptor.close();
                }
            }
        }
    }

    private static int count(Map<String, Object> shared, String name, int delta) {
        int count = (Integer) shared.getOrDefault(name, 0) + delta;
        shared.put(name, count);
        return count;
    }

    @SuppressWarnings("unchecked")
    private static Map<String, Map<String, Object>> findRegistry() {
        try {
            MBeanServer server = ManagementFactory.getPlatformMBeanServer();
            ObjectName name = new ObjectName("io.mirrormap.internal:type=OpenFiles");
            try {
                Map.Entry<String, Object> holder = new AbstractMap.SimpleImmutableEntry<>("files", new HashMap<>());
                server.registerMBean(new StandardMBean(holder, Map.Entry.class), name);
            } catch (InstanceAlreadyExistsException expected) {
                // Another class loader was first.
            }
            return (Map<String, Map<String, Object>>) server.getAttribute(name, "Value");
        } catch (JMException e) {
            throw new IllegalStateException("cannot share the registry of open map files through JMX", e);
        }
    }
}

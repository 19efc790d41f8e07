package io.mirrormap.file;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.UUID;

/** What the operating system says about this host and its processes. Zero stands for "it does not say". */
public final class Host {
    public static final long BOOT_ID = bootId();

    static final long PID = ProcessHandle.current().pid();
    private static final long PID_NAMESPACE = inode(Path.of("/proc/self/ns/pid"));

    private static final Set<String> NETWORK_FILE_SYSTEMS = Set.of(
            "nfs", "nfs4", "cifs", "smbfs", "smb3", "9p", "afs", "ceph", "lustre", "fuse.glusterfs", "fuse.sshfs");

    private Host() {}

    static long inode(Path path) {
        try {
            return (Long) Files.getAttribute(path, "unix:ino");
        } catch (IOException | UnsupportedOperationException | IllegalArgumentException unknown) {
            return 0;
        }
    }

    /** Tells a process from all that have had its id: in another boot, in another PID namespace, or earlier. */
    static long fingerprint(long pid) {
        try {
            String stat =
                    new String(Files.readAllBytes(Path.of("/proc/" + pid + "/stat")), StandardCharsets.ISO_8859_1);
            // The start time is the twentieth field after the name, which may itself hold spaces and brackets.
            long startTicks =
                    Long.parseLong(stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1)[19]);
            return BOOT_ID == 0 || PID_NAMESPACE == 0 ? 0 : BOOT_ID + (PID_NAMESPACE << Integer.SIZE) + startTicks;
        } catch (IOException | RuntimeException goneOrHidden) {
            return 0;
        }
    }

    /** Returns true only if a process of this PID namespace is seen to have the file open. */
    static boolean hasOpen(long pid, Path realPath) {
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(Path.of("/proc/" + pid + "/fd"))) {
            for (Path descriptor : descriptors) {
                if (linksTo(descriptor, realPath)) {
                    return true;
                }
            }
            return false;
        } catch (IOException | DirectoryIteratorException goneOrHidden) {
            return false;
        }
    }

    static boolean isOnNetwork(Path path) {
        try {
            return NETWORK_FILE_SYSTEMS.contains(Files.getFileStore(path).type());
        } catch (IOException unknown) {
            return false;
        }
    }

    private static boolean linksTo(Path link, Path target) {
        try {
            return Files.readSymbolicLink(link).equals(target);
        } catch (IOException closedMeanwhile) {
            return false;
        }
    }

    private static long bootId() {
        try {
            UUID id = UUID.fromString(Files.readAllLines(Path.of("/proc/sys/kernel/random/boot_id"))
                    .get(0));
            return id.getMostSignificantBits() ^ id.getLeastSignificantBits();
        } catch (IOException | RuntimeException unknown) {
            return 0;
        }
    }
}

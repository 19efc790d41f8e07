package io.mirrormap.file;

import io.mirrormap.MapFileException;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileLock;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** One attachment to a map file, from opening to closing. It knows pages and processes, and nothing of entries. */
public final class MapFile {
    private static final System.Logger LOG = System.getLogger(MapFile.class.getName());

    /** The state in which an opener finds a file. */
    public enum Found {
        /** New, cleanly closed, or open in another process. */
        SOUND,
        /** Its last writer died, and the machine has run since. */
        LEFT_OPEN,
        /** Its pages may be of different times: the power failed, or it is a copy of a file in use, or damaged. */
        TORN
    }

    /** Something to do with a file's name while nobody else has it open. */
    @FunctionalInterface
    public interface Exclusive {
        void run() throws IOException;
    }

    private final Gate gate;
    private final FileOptions options;
    private final Identity identity;
    private final Control control;
    private final Heap heap;
    private final Attachment attachment;
    private final Pages pages;
    private final Descriptions descriptions;
    private final Consumers consumers;
    private final CleanMark mark;
    private final boolean first;
    private final Found found;
    private final List<OwnerLocks> locksOutermostFirst = new CopyOnWriteArrayList<>();

    private MapFile(Gate gate, FileOptions options) throws IOException {
        this.gate = gate;
        this.options = options;
        DataFile data = gate.data();
        Description description = gate.inspect();
        identity = Identity.read(data);
        long lengthFound = data.length();
        if (!options.readOnly()) {
            data.extendTo(Math.max(Layout.INITIAL_BYTES, Layout.roundUp(lengthFound, PageTable.GROUP_BYTES)));
            gate.fillHoles();
        }
        heap = new Heap(data);
        control = new Control(heap.through(0));
        Processes processes = new Processes(data.path(), control, gate.sidecar());
        attachment = new Attachment(data.path(), control, processes, options.lockTimeoutNs());
        first = options.readOnly()
                ? gate.sidecar() == null || processes.attached().isEmpty()
                : attach(processes);
        pages = new Pages(attachment, heap, data);
        descriptions = new Descriptions(attachment, description, options.durable());
        consumers = new Consumers(attachment, identity.incarnation());
        mark = new CleanMark(control, heap, pages.table(), options.durable());
        // A reader takes no attach lock, so a live writer may be one that has yet to mend the file.
        Found state = first || options.readOnly() ? assess(lengthFound) : Found.SOUND;
        found = state == Found.LEFT_OPEN && !first ? Found.SOUND : state;
        if (first && !options.readOnly()) {
            begin();
        }
    }

    /** Opens a file and passes it to {@code start}, which may recover it: until it returns, nobody else attaches. */
    public static <T> T open(Path path, FileOptions options, Function<MapFile, T> start) {
        try {
            Gate gate = Gate.enter(path, options);
            MapFile file = null;
            try {
                file = new MapFile(gate, options);
                T started = start.apply(file);
                file.finishOpening();
                return started;
            } catch (IOException | RuntimeException | Error e) {
                try (gate) {
                    if (file != null && !options.readOnly()) {
                        file.processes().leaveSlot();
                    }
                }
                throw e;
            }
        } catch (IOException e) {
            throw failure(path, "open", e);
        }
    }

    public static String keyOf(Path path) {
        try {
            return OpenFile.keyOf(path);
        } catch (IOException missing) {
            return "";
        }
    }

    public static Path sidecarOf(Path path) {
        return Gate.sidecarOf(path);
    }

    public static Set<PosixFilePermission> permissionsOf(Path path) throws IOException {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix")
                ? Files.getPosixFilePermissions(path)
                : Set.of();
    }

    /** Flushes a file's name, where the platform can. */
    public static void syncFolderOf(Path path) {
        Path folder = Objects.requireNonNull(path.toAbsolutePath().getParent());
        try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(folder, StandardOpenOption.READ)) {
            channel.force(true);
        } catch (IOException e) {
            LOG.log(Level.DEBUG, () -> "cannot flush " + folder, e);
        }
    }

    public static IllegalStateException closed(Path path) {
        return new IllegalStateException(path + ": the map is closed");
    }

    public static MapFileException failure(Path path, String action, IOException cause) {
        String reason = cause instanceof NoSuchFileException
                ? "there is no such file; check the path"
                : cause instanceof AccessDeniedException denied
                        ? "no permission for " + denied.getFile() + "; change its mode, or open the map read-only"
                        : cause.toString();
        return new MapFileException("cannot " + action + " " + path + ": " + reason, cause);
    }

    public Path path() {
        return attachment.path();
    }

    public boolean isReadOnly() {
        return options.readOnly();
    }

    /** Returns what {@link #keyOf} gives for this file. */
    public String key() {
        return gate.key();
    }

    public boolean isDurable() {
        return options.durable();
    }

    /** Returns whether no writer had the file open when this one opened it. */
    public boolean openedAlone() {
        return first;
    }

    public Found found() {
        return found;
    }

    public Identity identity() {
        return identity;
    }

    public Control control() {
        return control;
    }

    public Heap heap() {
        return heap;
    }

    public Pages pages() {
        return pages;
    }

    public Descriptions descriptions() {
        return descriptions;
    }

    public Consumers consumers() {
        return consumers;
    }

    public Processes processes() {
        return attachment.processes();
    }

    /** Makes locks that {@link #close} waits for. Those that are taken first must be made last. */
    public OwnerLocks newLocks(String name, int firstOffset, int count, OwnerLocks.Repair repair) {
        OwnerLocks locks = new OwnerLocks(attachment, name, firstOffset, count, repair);
        locksOutermostFirst.add(0, locks);
        return locks;
    }

    /** Returns whether the file says that it was closed cleanly, and yet is not as it was then. */
    public boolean changedWhileClosed() {
        return mark.get() == CleanMark.CLEAN && !mark.matches() && mark.get() == CleanMark.CLEAN;
    }

    /** Returns once everything written so far, by any process, is on the disk. */
    public void force() {
        if (options.durable()) {
            heap.force(pages.table().end());
        }
    }

    /** Repairs whatever dead processes left locked. */
    public void releaseDeadLocks() {
        consumers.releaseDead();
        for (OwnerLocks locks : allLocks()) {
            locks.releaseAllIfDead();
        }
    }

    /** Runs an action while no other process or handle has the file open, or throws and names those that do. */
    public void whileAlone(String action, Exclusive exclusive) {
        try {
            gate.lockAttaching();
            try (FileLock noReaders = gate.excludeReaders()) {
                List<Processes.Attached> others = processes().others();
                if (noReaders == null || !others.isEmpty()) {
                    throw new MapFileException("cannot " + action + " " + path() + ": it is in use by "
                            + (others.isEmpty() ? "a read-only process" : others) + "; close it there first");
                }
                exclusive.run();
            } finally {
                gate.unlockAttaching();
            }
        } catch (IOException e) {
            throw failure(path(), action, e);
        }
    }

    /** Waits for this process's writers, leaves, and marks the file clean if nobody else has it open. */
    public void close() {
        if (options.readOnly()) {
            abandon();
            return;
        }
        // If this throws, a thread is stuck in a write, and the slot must stay so that nobody robs it.
        allLocks().forEach(OwnerLocks::seal);
        try {
            consumers.closeDoorbell();
            if (processes().isListed()) {
                consumers.releaseAll();
                gate.lockAttaching();
                if (processes().others().isEmpty() && allLocks().stream().noneMatch(OwnerLocks::isAnyHeld)) {
                    force();
                    mark.set();
                }
                processes().leaveSlot();
            }
        } catch (IOException e) {
            throw failure(path(), "close", e);
        } finally {
            abandon();
        }
    }

    /** Lets go of the file without a store to it, as a killed process does. */
    public void abandon() {
        allLocks().forEach(OwnerLocks::sealWithoutWaiting);
        consumers.closeDoorbell();
        try {
            gate.close();
        } catch (IOException e) {
            throw failure(path(), "close", e);
        }
    }

    private List<OwnerLocks> allLocks() {
        List<OwnerLocks> all = new ArrayList<>(locksOutermostFirst);
        all.add(descriptions.lock());
        all.add(pages.lock());
        return all;
    }

    /** Returns whether no other writer has the file open. */
    private boolean attach(Processes processes) throws IOException {
        OpenFile sidecar = Objects.requireNonNull(gate.sidecar());
        boolean sameFile = control.get(Layout.FILE_INODE) == Host.inode(path());
        if (!sameFile || control.get(Layout.SIDECAR_INODE) != Host.inode(sidecar.path())) {
            // The locks in this sidecar say nothing about the processes in the table.
            if (gate.hasOtherWriters() || (sameFile && !processes.others().isEmpty())) {
                throw new MapFileException(
                        path() + " is in use through another sidecar than " + sidecar.path()
                                + ", which was deleted or has another name there; close the map in every process, then open it");
            }
            control.zero(Layout.PROCESSES, Layout.PROCESS_COUNT * Layout.PROCESS_BYTES);
            control.put(Layout.SIDECAR_INODE, Host.inode(sidecar.path()));
        }
        boolean alone = processes.others().isEmpty();
        gate.joinWriters();
        processes.attach(gate);
        return alone;
    }

    private Found assess(long lengthFound) {
        if (mark.get() == CleanMark.NEW && control.sumOfSegments(Layout.SEGMENT_INDEX) == 0) {
            return Found.SOUND;
        }
        if (mark.get() == CleanMark.CLEAN) {
            return mark.matches() ? Found.SOUND : Found.TORN;
        }
        long end = pages.table().end();
        boolean undisturbed = options.bootId() != 0
                && control.get(Layout.BOOT_ID) == options.bootId()
                && control.get(Layout.FILE_INODE) == Host.inode(path())
                && lengthFound >= Math.max(end, control.get(Layout.LENGTH))
                && end >= Layout.INITIAL_BYTES;
        return undisturbed ? Found.LEFT_OPEN : Found.TORN;
    }

    /** The first writer's part. If it dies at any point, the next one finds no better state than this one did. */
    private void begin() {
        if (found == Found.TORN) {
            distrust();
        } else {
            if (mark.get() == CleanMark.NEW) {
                pages.layOutTables(Layout.INITIAL_BYTES);
            } else if (control.get(Layout.FILE_INODE) != Host.inode(path())) {
                gate.data().fillHoles(Layout.PAGE_BYTES, pages.table().end());
            }
            trust();
        }
        if (mark.get() != CleanMark.IN_USE) {
            mark.clear();
        }
        for (int lock : new int[] {Layout.PAGE_LOCK, Layout.DESCRIPTION_LOCK, Layout.CAP_LOCK}) {
            control.put(lock, 0);
        }
        descriptions.mend();
        consumers.reset(descriptions.current().hostId() != 0);
        if (found == Found.LEFT_OPEN) {
            pages.repair();
        }
    }

    /** Makes the next opener find the file torn, unless this opening is finished. */
    public void distrust() {
        control.put(Layout.BOOT_ID, 0);
    }

    private void trust() {
        control.put(Layout.FILE_INODE, Host.inode(path()));
        control.put(Layout.BOOT_ID, options.bootId());
    }

    private void finishOpening() throws IOException {
        if (!options.readOnly()) {
            trust();
            gate.unlockAttaching();
        }
        if (options.durable() && Host.isOnNetwork(path())) {
            LOG.log(
                    Level.WARNING,
                    () -> path() + " is on a network file system, where hosts do not see each other's"
                            + " writes or locks reliably; move it to a local disk and let MirrorMap replicate it");
        }
    }
}

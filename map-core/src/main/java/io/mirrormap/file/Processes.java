package io.mirrormap.file;

import io.mirrormap.MapFileException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The processes that write a file. Each has a slot, an OS lock on that slot's byte of the sidecar, and a token, which
 * is the slot and a number never used before. Lock words hold tokens. Only the loss of the OS lock proves a process
 * dead, so a paused one stays alive, and process ids, which containers repeat, decide nothing.
 */
public final class Processes {
    private static final int SLOT_MASK = Layout.PROCESS_COUNT - 1;
    private static final long FIRST_SLOT_BYTE = 1;

    /** A process that has the file open for writing; its id is the one that it has in its own container. */
    public record Attached(int slot, long pid, Instant since) {
        @Override
        public String toString() {
            return "process " + pid + " (slot " + slot + ")";
        }
    }

    private final Path path;
    private final Control control;
    private final @Nullable OpenFile sidecar;
    private long token;
    private int tokenOffset = Layout.PROCESSES;

    /** Without a sidecar, as in a read-only open that may not read it, every listed process counts as alive. */
    Processes(Path path, Control control, @Nullable OpenFile sidecar) {
        this.path = path;
        this.control = control;
        this.sidecar = sidecar;
    }

    /** Takes a slot. The caller holds the attach lock. */
    void attach(Gate gate) throws IOException {
        for (int slot = 0; slot < Layout.PROCESS_COUNT; slot++) {
            int at = Layout.process(slot);
            if (control.getVolatile(at) == 0 && gate.tryHold(FIRST_SLOT_BYTE + slot)) {
                long number = (control.get(Layout.LAST_TOKEN) & (1L << 52) - 1) + 1;
                control.put(Layout.LAST_TOKEN, number);
                token = number * Layout.PROCESS_COUNT + slot;
                tokenOffset = at + Layout.PROCESS_TOKEN;
                control.put(at + Layout.PROCESS_PID, Host.PID);
                control.put(at + Layout.PROCESS_FINGERPRINT, Host.fingerprint(Host.PID));
                control.put(at + Layout.PROCESS_SINCE, System.currentTimeMillis());
                // Release: partner of the read of the token in isAlive.
                control.putRelease(tokenOffset, token);
                return;
            }
        }
        throw new MapFileException(
                path + ": " + Layout.PROCESS_COUNT + " processes have it open, which is the limit; close one");
    }

    void leaveSlot() {
        control.compareAndSet(tokenOffset, token, 0);
    }

    long token() {
        return token;
    }

    /** Returns false once others have declared this process dead. */
    public boolean isListed() {
        return control.get(tokenOffset) == token;
    }

    /** Throws if others have declared this process dead, and may have taken what it held. */
    public void checkListed() {
        if (!isListed()) {
            throw new IllegalStateException(
                    path + ": this process lost its lock on the sidecar file, as happens when"
                            + " it opens or copies that file itself, and others took it for dead; close the map and open it again");
        }
    }

    /** Says whether the owner of a token lives, and strikes it off the table if not. */
    boolean isAlive(long owner) {
        int at = Layout.process(slotOf(owner));
        if (owner == 0 || control.getVolatile(at) != owner) {
            return false;
        }
        if (owner == token || holdsSlot(slotOf(owner))) {
            return true;
        }
        control.compareAndSet(at, owner, 0);
        return false;
    }

    /** Strikes the dead off the table, and returns the others that live. */
    List<Attached> others() {
        List<Attached> others = new ArrayList<>();
        for (int slot = 0; slot < Layout.PROCESS_COUNT; slot++) {
            long owner = control.getVolatile(Layout.process(slot));
            if (owner != 0 && owner != token) {
                if (holdsSlot(slot)) {
                    others.add(describe(slot));
                } else {
                    control.compareAndSet(Layout.process(slot), owner, 0);
                }
            }
        }
        return others;
    }

    /** Returns every live writer, this one included, and changes nothing. */
    public List<Attached> attached() {
        List<Attached> attached = new ArrayList<>();
        for (int slot = 0; slot < Layout.PROCESS_COUNT; slot++) {
            if (control.getVolatile(Layout.process(slot)) != 0 && holdsSlot(slot)) {
                attached.add(describe(slot));
            }
        }
        return attached;
    }

    /** As {@link #isAlive}, but changes nothing. */
    boolean showsLife(long owner) {
        return control.getVolatile(Layout.process(slotOf(owner))) == owner && holdsSlot(slotOf(owner));
    }

    Attached describe(long owner) {
        int slot = slotOf(owner);
        int at = Layout.process(slot);
        return new Attached(
                slot,
                control.get(at + Layout.PROCESS_PID),
                Instant.ofEpochMilli(control.get(at + Layout.PROCESS_SINCE)));
    }

    static int slotOf(long owner) {
        return (int) owner & SLOT_MASK;
    }

    private boolean holdsSlot(int slot) {
        if (sidecar == null) {
            return true;
        }
        try {
            return sidecar.isLocked(FIRST_SLOT_BYTE + slot) || lostItsLockButRuns(Layout.process(slot));
        } catch (ClosedChannelException e) {
            throw MapFile.closed(path);
        } catch (IOException e) {
            throw new UncheckedIOException(sidecar.path() + ": cannot test a lock", e);
        }
    }

    /** A process loses its OS locks by merely copying the sidecar. Where its descriptors can be seen, they speak. */
    private boolean lostItsLockButRuns(int at) {
        long pid = control.get(at + Layout.PROCESS_PID);
        long fingerprint = control.get(at + Layout.PROCESS_FINGERPRINT);
        return pid != Host.PID && fingerprint != 0 && fingerprint == Host.fingerprint(pid) && Host.hasOpen(pid, path);
    }
}

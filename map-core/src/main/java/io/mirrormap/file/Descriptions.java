package io.mirrormap.file;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The two copies of the {@link Description}. They are written one after the other, so one is always whole. */
public final class Descriptions {
    private final Control control;
    private final boolean durable;
    private final OwnerLocks lock;
    private volatile Seen seen;

    private record Seen(long generationWord, Description description) {}

    Descriptions(Attachment attachment, Description atOpen, boolean durable) {
        this.control = attachment.control();
        this.durable = durable;
        this.seen = new Seen(-1, atOpen);
        this.lock = new OwnerLocks(attachment, "the header", Layout.DESCRIPTION_LOCK, 1, any -> mend());
    }

    /** Costs one load from the file unless the description has changed. */
    public Description current() {
        Seen last = seen;
        // Acquire: partner of the release in write.
        long word = control.getAcquire(Layout.DESCRIPTION_GENERATION);
        return word == last.generationWord ? last.description : reread(word);
    }

    /** Changes the description for every process, and flushes it. The function may throw to refuse. */
    public void update(UnaryOperator<Description> change) {
        Description before = current();
        if (change.apply(before).equals(before)) {
            return;
        }
        lock.lock(0);
        try {
            Description old = current();
            write(change.apply(old).after(old));
        } finally {
            lock.unlock(0);
        }
    }

    /** Returns whether both copies are whole and alike, or are being changed. */
    public boolean isSound() {
        long generation = control.getAcquire(Layout.DESCRIPTION_GENERATION);
        boolean changing = lock.isHeld(0);
        Description first = Description.parse(copy(0));
        return (first != null && first.equals(Description.parse(copy(1))))
                || changing
                || lock.isHeld(0)
                || generation != control.getAcquire(Layout.DESCRIPTION_GENERATION);
    }

    /** Finishes a change that was cut short, and replaces a damaged copy. */
    void mend() {
        Description newest = reread(-1);
        if (!newest.equals(Description.parse(copy(0)))
                || !newest.equals(Description.parse(copy(1)))
                || control.get(Layout.DESCRIPTION_GENERATION) != newest.generation()) {
            write(newest);
        }
    }

    OwnerLocks lock() {
        return lock;
    }

    private void write(Description description) {
        byte[] bytes = description.toBytes();
        Description first = Description.parse(copy(0));
        int worse = first != null && first.equals(newest()) ? 1 : 0;
        for (int copy : new int[] {worse, 1 - worse}) {
            control.write(offset(copy), bytes);
            // Release: partner of the acquire in current.
            control.putRelease(Layout.DESCRIPTION_GENERATION, description.generation());
            if (durable) {
                control.force(offset(copy), bytes.length);
            }
        }
    }

    private synchronized Description reread(long word) {
        Description newest = newest();
        if (newest == null || newest.generation() < seen.description.generation()) {
            return seen.description;
        }
        // An older copy than the word names was read while the newer was being written: look again next time.
        seen = new Seen(newest.generation() >= word ? word : -1, newest);
        return newest;
    }

    private @Nullable Description newest() {
        return Description.newer(copy(0), copy(1));
    }

    private byte[] copy(int copy) {
        long length = control.get(offset(copy)) >>> 32;
        byte[] bytes = new byte[(int) Math.min(length, Layout.DESCRIPTION_BYTES)];
        control.read(offset(copy), bytes, bytes.length);
        return bytes;
    }

    static int offset(int copy) {
        return Layout.DESCRIPTIONS + copy * Layout.DESCRIPTION_BYTES;
    }
}

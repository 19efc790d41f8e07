package io.mirrormap.map;

import io.mirrormap.store.Draft;
import io.mirrormap.store.Found;

/** A thread's buffers for one operation. A codec that calls a map in mid-operation gets a second set. */
final class Scratch implements AutoCloseable {
    private static final ThreadLocal<Scratch> OWN = ThreadLocal.withInitial(Scratch::new);

    final Draft draft = new Draft();
    final Found found = new Found();
    private boolean inUse;

    static Scratch take() {
        Scratch scratch = OWN.get();
        if (scratch.inUse) {
            return new Scratch();
        }
        scratch.inUse = true;
        return scratch;
    }

    @Override
    public void close() {
        inUse = false;
        draft.trim();
        found.trim();
    }
}

package io.mirrormap.store;

import io.mirrormap.file.Heap;
import java.util.Objects;

/**
 * What the file keeps about one peer. The replicator writes it; sibling processes and tools read it.
 *
 * <pre>
 *     0  the acknowledged sequence of each segment
 *  2048  state, then the time of the last contact
 *  3072  640 words that are the protocol's own
 * </pre>
 */
public final class PeerState {
    public static final int DOWN = 0;
    public static final int CONNECTING = 1;
    public static final int CATCHING_UP = 2;
    public static final int LIVE = 3;
    public static final int WORD_COUNT = 640;

    static final int CURSOR_BYTES = Segments.COUNT * Long.BYTES;
    static final int STATE = 2048;
    static final int LAST_CONTACT = 2056;
    static final int WORDS = 3072;

    private final Heap heap;
    final long address;

    PeerState(Heap heap, long address) {
        this.heap = heap;
        this.address = address;
    }

    public long acknowledged(int segment) {
        // Acquire: partner of the release in acknowledge.
        return heap.getAcquire(address + (long) Objects.checkIndex(segment, Segments.COUNT) * Long.BYTES);
    }

    public void acknowledge(int segment, long sequence) {
        heap.putRelease(address + (long) Objects.checkIndex(segment, Segments.COUNT) * Long.BYTES, sequence);
    }

    public int state() {
        return (int) heap.getAcquire(address + STATE) & LIVE;
    }

    public void state(int state) {
        heap.putRelease(address + STATE, state);
    }

    /** Returns microseconds since the epoch, or 0 for never. */
    public long lastContact() {
        return heap.getAcquire(address + LAST_CONTACT);
    }

    public void lastContact(long micros) {
        heap.putRelease(address + LAST_CONTACT, micros);
    }

    public long word(int i) {
        return heap.getAcquire(address + WORDS + (long) Objects.checkIndex(i, WORD_COUNT) * Long.BYTES);
    }

    public void word(int i, long value) {
        heap.putRelease(address + WORDS + (long) Objects.checkIndex(i, WORD_COUNT) * Long.BYTES, value);
    }
}

package io.mirrormap.replication.spi;

/**
 * Records one map's outgoing entries before they reach the wire.
 *
 * <p>Every method is called on the replicator thread and must neither block nor throw. The engine asks {@link
 * #hasRoom}, appends one batch (under 512 KiB), calls {@link #commit}, and holds the batch back until {@link #logged}
 * reaches its ticket. Heartbeats, acknowledgements and receiving go on meanwhile. Whenever {@code logged} rises or room
 * comes back, the log must wake the replicator thread. Whoever opened the log closes it.
 */
public interface AuditLog {
    /** Whether another batch can be taken now. False pauses the sending of this map's entries. */
    boolean hasRoom();

    /** Copies one whole entry in its wire form, which {@code EntryView} reads. */
    void append(int targetHostId, SendReason reason, long timeMicros, byte[] entry, int offset, int length);

    /**
     * Copies one piece of an entry that is too large for a batch. The first piece is the entry's head, and the rest
     * follow in order, between other events. One transfer per target and {@code transfer} number runs at a time; one
     * that never reaches {@code entryLength} was abandoned, and the peer discarded it.
     *
     * @param position where this piece starts in the entry; 0 starts a new transfer
     */
    void appendFragment(
            int targetHostId,
            SendReason reason,
            long timeMicros,
            int transfer,
            int entryLength,
            int position,
            byte[] piece,
            int offset,
            int length);

    /** Ends a batch and returns its ticket. Tickets never fall. */
    long commit();

    /** The highest ticket whose events, and all before them, are in the log or were given up as a recorded gap. */
    long logged();
}

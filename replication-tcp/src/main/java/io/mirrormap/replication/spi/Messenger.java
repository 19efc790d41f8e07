package io.mirrormap.replication.spi;

/**
 * Sends an {@link Extension}'s messages over the node's ordinary links. Replicator thread only, except {@link #wake}.
 *
 * <p>A peer number is a host id (1 to 255), or {@link #FIRST_GUEST} and above for a connected client that stores
 * nothing. A guest's number is never given out twice. Messages to one peer arrive once and in order until that peer
 * goes down; whatever was under way then may be lost.
 */
public interface Messenger {
    /** The longest message. Longer ones have to be cut up by the caller. */
    int MAX_MESSAGE_BYTES = 240 * 1024;

    /** The lowest peer number that means a guest. */
    int FIRST_GUEST = 256;

    /** This node's host id, or 0 if it is a guest. */
    int hostId();

    /** Whether there is a link to the peer. */
    boolean isUp(int peer);

    /** Whether {@link #send} would take a message of any allowed length now. */
    boolean hasRoom(int peer);

    /**
     * Copies a message into the link's buffer. All that a duty cycle sends to a peer leaves in one write at its end.
     *
     * @return false if the peer is down or its buffer is full; {@link Extension#doWork} runs again when it has drained
     */
    boolean send(int peer, byte[] message, int offset, int length);

    /** Closes the link to a peer, at the end of this duty cycle. */
    void disconnect(int peer, String reason);

    /** Makes the replicator thread run a duty cycle soon. Any thread may call this. */
    void wake();
}

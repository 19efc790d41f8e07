package io.mirrormap.replication.spi;

/**
 * Another protocol that shares a node's links and its thread. A node has at most one.
 *
 * <p>Every method is called on the replicator thread and must not block. Times are from the engine's monotonic clock.
 */
public interface Extension {
    /** Called once, before anything else. */
    void onStart(Messenger messenger);

    /** A link to the peer has passed its handshake. */
    void onPeerUp(int peer);

    /** The link is gone. Always called between two {@link #onPeerUp} calls for one peer. */
    void onPeerDown(int peer);

    /** A message, valid only during the call. An exception closes that one link. */
    void onMessage(int peer, byte[] message, int offset, int length);

    /** Called in every duty cycle, after receiving and before the links are written. Returns the work done. */
    int doWork(long nowNs);

    /** Called before the thread sleeps: for how long it may, 0 to stay awake, {@code Long.MAX_VALUE} for no limit. */
    long prepareToSleep(long nowNs);

    /** Called once, after the last link has closed. */
    void onClose();
}

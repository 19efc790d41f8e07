package io.mirrormap.replication.protocol;

/** What an engine tells its node, on the replicator thread. The engine does its own logging. */
public interface EngineListener {
    /** A link to a host has passed its handshake. */
    default void onPeerUp(int hostId) {}

    /** That link is gone. */
    default void onPeerDown(int hostId) {}

    /** A map's link to a peer is now down (0), connecting (1), catching up (2) or live (3). */
    default void onPeerState(String map, int hostId, int state) {}

    /**
     * A link or a map was refused, by either side.
     *
     * @param hostId the other side, or 0 if it is not known
     */
    default void onRefused(int hostId, String reason) {}

    /**
     * This host's file could bring deleted keys back. It is marked as stale and no longer replicates. Once the current
     * call into the engine has returned, the node should remove the map, set the file aside and add a new one.
     */
    default void onStaleFile(String map, String reason) {}

    /** Something unforeseen was thrown. It has been logged, and the link or the map that met it will be tried again. */
    default void onFailure(Exception failure) {}
}

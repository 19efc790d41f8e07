package io.mirrormap.replication;

import java.util.List;

/**
 * A node at one moment. Immutable.
 *
 * <p>Only MirrorMap implements this interface; it may gain methods.
 */
public interface NodeStatus {
    /** The host that the node runs. */
    int hostId();

    /** Whether another process replicates this host; the peers' counts are then 0. */
    boolean standby();

    /**
     * What an operator has to mend, such as a full disk or a failing audit log. A peer that is down is no problem
     * of this node, and shows in {@code peers}.
     */
    List<String> problems();

    /** Every other host, in the order of their ids. */
    List<PeerStatus> peers();

    /** The mirrored maps, in the order of their names. */
    List<MapStatus> maps();

    /** Returns whether there is no problem. */
    default boolean isHealthy() {
        return problems().isEmpty();
    }
}

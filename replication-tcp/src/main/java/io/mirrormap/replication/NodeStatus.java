package io.mirrormap.replication;

import java.util.List;

/**
 * A node at one moment. Immutable.
 *
 * @param hostId the host that the node runs
 * @param standby whether another process replicates this host; the peers' counts are then 0
 * @param problems what an operator has to mend, such as a full disk or a failing audit log. A peer that is down is no
 *     problem of this node, and shows in {@code peers}.
 * @param peers every other host, in the order of their ids
 * @param maps the mirrored maps, in the order of their names
 */
public record NodeStatus(
        int hostId, boolean standby, List<String> problems, List<PeerStatus> peers, List<MapStatus> maps) {
    /** Copies the lists. */
    public NodeStatus {
        problems = List.copyOf(problems);
        peers = List.copyOf(peers);
        maps = List.copyOf(maps);
    }

    /** Returns whether there is no problem. */
    public boolean isHealthy() {
        return problems.isEmpty();
    }
}

package io.mirrormap.replication;

import java.util.List;

/**
 * What a repair found and did, summed over the mirrored maps and the peers. Immutable.
 *
 * @param mode what was asked for
 * @param peersCompared the peers with which every map was finished
 * @param unreachedHosts the ids of the other peers
 * @param differingSegments the segments that differed from a peer's
 * @param entriesSent the entries sent to peers
 * @param entriesReceived the entries that peers sent back
 * @param problems why a map was not finished with a peer, one line for each
 */
public record RepairReport(
        RepairMode mode,
        int peersCompared,
        List<Integer> unreachedHosts,
        long differingSegments,
        long entriesSent,
        long entriesReceived,
        List<String> problems) {
    /** Copies the lists. */
    public RepairReport {
        unreachedHosts = List.copyOf(unreachedHosts);
        problems = List.copyOf(problems);
    }
}

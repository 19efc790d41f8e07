package io.mirrormap.replication.protocol;

/**
 * The outcome of repairing one map against one peer.
 *
 * @param differingSegments how many segments hold entries in a part whose digests differed
 * @param entriesSent the entries sent to the peer
 * @param entriesReceived the entries that the peer sent back
 * @param problem why the repair did not finish, or empty if it did
 */
public record RepairResult(
        String map, int hostId, int differingSegments, long entriesSent, long entriesReceived, String problem) {}

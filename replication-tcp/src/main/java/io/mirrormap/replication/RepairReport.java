package io.mirrormap.replication;

import java.util.List;

/**
 * What a repair found and did, summed over the mirrored maps and the peers. Immutable.
 *
 * <p>Only MirrorMap implements this interface; it may gain methods.
 */
public interface RepairReport {
    /** What was asked for. */
    RepairMode mode();

    /** The peers with which every map was finished. */
    int peersCompared();

    /** The ids of the other peers. */
    List<Integer> unreachedHosts();

    /** The segments that differed from a peer's. */
    long differingSegments();

    /** The entries sent to peers. */
    long entriesSent();

    /** The entries that peers sent back. */
    long entriesReceived();

    /** Why a map was not finished with a peer, one line for each. */
    List<String> problems();
}

package io.mirrormap.replication.protocol;

import io.mirrormap.store.EntryView;

/** Hears of two writes to one key that were made without knowledge of each other. */
public interface ConflictObserver {
    /**
     * Called on the replicator thread, outside any lock. The views are valid only during the call, and hold only the
     * head of an entry whose value is large.
     */
    void onConflict(int peerHostId, EntryView winner, EntryView loser);
}

package io.mirrormap.partition.request;

import io.mirrormap.MapStatistics;
import org.jspecify.annotations.Nullable;

/** The slots of one map that this host holds, as its own callers see them. */
public interface LocalSlots {
    /** What {@link #read} returns when the request has to go to the primary after all. Compare by identity. */
    @SuppressWarnings("MutablePublicArray") // Empty.
    byte[] ASK_PRIMARY = new byte[0];

    /** Reads straight from the mapped file, on any thread: the value, null if absent, or {@link #ASK_PRIMARY}. */
    byte @Nullable [] read(int slot, byte[] key, boolean waitsForBackups, boolean backupWillDo);

    /** Serves a request, now or later. Replicator thread only. */
    void serve(Request request, Origin origin);

    /** Flushes this host's file. */
    void force();

    /** The statistics of this host's file. */
    MapStatistics statistics();
}

package io.mirrormap.partition;

import io.mirrormap.Acknowledgement;
import io.mirrormap.MirrorMap;

/**
 * A map that is spread over a cluster. Thread-safe.
 *
 * <p>Each key has one primary that orders its writes, so the atomic methods are atomic across the cluster, and with
 * acknowledgement {@code ALL} each key is linearizable. Operations on many keys cover all hosts and are not atomic.
 * Any method may throw {@link PartitionUnavailableException}, and a write may throw {@link
 * io.mirrormap.OutcomeUnknownException}.
 *
 * <p>{@code force} and {@code statistics} concern this host's file alone, and {@code listen} is not supported.
 * Applications do not implement this interface; a later release may add methods to it.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public interface PartitionedMap<K, V> extends MirrorMap<K, V> {
    /** The key's slot, its owners, and which of their copies are in sync. */
    ClusterStatus.Slot owners(K key);

    /** A view that reads a key from this host's file also when that is only a backup. Such a read may be stale. */
    PartitionedMap<K, V> withReadFromBackup();

    @Override
    PartitionedMap<K, V> withAcknowledgement(Acknowledgement acknowledgement);
}

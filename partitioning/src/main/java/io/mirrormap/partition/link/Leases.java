package io.mirrormap.partition.link;

import io.mirrormap.partition.table.Table;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The leases that this host holds. The replicator thread extends them, and any thread checks them.
 *
 * <p>A lease from a host is its promise not to serve as the primary of a slot of ours until the lease ends. Only an
 * in-sync backup is ever promoted, so a primary with a lease from each of them knows that nobody has replaced it.
 */
public final class Leases {
    private final AtomicLongArray untilNs = new AtomicLongArray(Table.MAX_HOST_ID + 1);
    private volatile long majorityUntilNs;

    /** Whether, at this time, all these hosts have promised and a majority of the voters is in reach. */
    public boolean hold(int[] hostIds, long nowNs) {
        for (int hostId : hostIds) {
            if (nowNs >= untilNs.get(hostId)) {
                return false;
            }
        }
        return hasMajority(nowNs);
    }

    public boolean hasMajority(long nowNs) {
        return nowNs < majorityUntilNs;
    }

    void extend(int hostId, long newUntilNs) {
        untilNs.accumulateAndGet(hostId, newUntilNs, Math::max);
    }

    void majorityUntil(long newUntilNs) {
        majorityUntilNs = newUntilNs;
    }
}

package io.mirrormap.partition.table;

import java.util.List;

/**
 * Who holds one slot.
 *
 * @param primary the host that orders the slot's writes; if {@code inSync} is empty, the last one that did
 * @param inSync the hosts that hold every write acknowledged by {@code all}, the primary among them
 * @param epoch the revision at which the primary's present run took the slot
 * @param changedAt the revision that last changed this record
 * @param handedOver whether the epoch began with no lease outstanding, so that the primary need not wait for one
 */
public record Owners(int primary, List<Integer> inSync, long epoch, long changedAt, boolean handedOver) {
    /** Whether no copy is known to hold every acknowledged write. */
    public boolean isLost() {
        return inSync.isEmpty();
    }

    /** Whether the slot is where the placement wants it. */
    public boolean matches(List<Integer> planned) {
        return inSync.size() == planned.size() && inSync.containsAll(planned) && !isLost() && primary == planned.get(0);
    }
}

package io.mirrormap.partition;

import java.util.List;

/**
 * The ownership of a cluster's partitioned maps, as one node or client knew it at one moment. Immutable.
 *
 * @param revision the revision of the ownership table; 0 if none has been seen yet
 * @param leader the id of the host that leads the consensus, or 0 if none is known
 * @param majority whether a majority of the voting hosts is in reach
 * @param migrationPaused whether moves are paused
 * @param hosts the members of the cluster, by id
 * @param slots every slot of every partitioned map, by map and number
 * @param migrations the copies under way
 */
public record ClusterStatus(
        long revision,
        int leader,
        boolean majority,
        boolean migrationPaused,
        List<Host> hosts,
        List<Slot> slots,
        List<Migration> migrations) {

    /** Copies the lists. */
    public ClusterStatus {
        hosts = List.copyOf(hosts);
        slots = List.copyOf(slots);
        migrations = List.copyOf(migrations);
    }

    /** How many slots have yet to reach the hosts planned for them. */
    public int slotsToMove() {
        return (int) slots.stream().filter(slot -> !slot.isSettled()).count();
    }

    /** What a host is doing in the cluster. */
    public enum State {
        /** Running, and due its share of the slots. */
        UP,
        /** Not heard from for the failure time-out, or not started yet. */
        DOWN,
        /** Leaving, and still needed for some slots or for its vote. */
        DRAINING,
        /** Holds nothing and does not vote: it can be switched off. */
        DRAINED
    }

    /**
     * One member of the cluster.
     *
     * @param hostId its id
     * @param name its name
     * @param state what it is doing
     * @param voter whether it votes in the consensus
     * @param primaries of how many slots, over all maps, it is the primary
     * @param backups of how many it is an in-sync backup
     */
    public record Host(int hostId, String name, State state, boolean voter, int primaries, int backups) {}

    /**
     * The owners of one slot.
     *
     * @param map the name of the map
     * @param slot the slot, from 0 to 255
     * @param epoch rises whenever the slot gets a new primary
     * @param primary the host that orders the slot's writes, or last did
     * @param inSync the hosts whose copies hold every write acknowledged by {@code all}, the primary among them
     * @param planned the hosts that should hold the slot, the primary first; one not in {@code inSync} is behind
     * @param available whether a running host has an in-sync copy
     */
    public record Slot(
            String map,
            int slot,
            long epoch,
            int primary,
            List<Integer> inSync,
            List<Integer> planned,
            boolean available) {

        /** Copies the lists. */
        public Slot {
            inSync = List.copyOf(inSync);
            planned = List.copyOf(planned);
        }

        /** Whether the slot is on exactly the hosts planned for it, all in sync. */
        public boolean isSettled() {
            return available
                    && inSync.size() == planned.size()
                    && inSync.containsAll(planned)
                    && primary == planned.get(0);
        }
    }
}

package io.mirrormap.partition;

import java.util.List;

/**
 * The ownership of a cluster's partitioned maps, as one node or client knew it at one moment. Immutable.
 *
 * <p>Only MirrorMap implements this interface; it may gain methods.
 */
public interface ClusterStatus {
    /** The revision of the ownership table; 0 if none has been seen yet. */
    long revision();

    /** The id of the host that leads the consensus, or 0 if none is known. */
    int leader();

    /** Whether a majority of the voting hosts is in reach. */
    boolean majority();

    /** Whether moves are paused. */
    boolean migrationPaused();

    /** The members of the cluster, by id. */
    List<Host> hosts();

    /** Every slot of every partitioned map, by map and number. */
    List<Slot> slots();

    /** The copies under way. */
    List<Migration> migrations();

    /** How many slots have yet to reach the hosts planned for them. */
    default int unsettledSlots() {
        return (int) slots().stream().filter(slot -> !slot.isSettled()).count();
    }

    /** What a host is doing in the cluster. */
    enum State {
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
     * One member of the cluster. Immutable.
     *
     * <p>Only MirrorMap implements this interface; it may gain methods.
     */
    interface Host {
        /** Its id. */
        int hostId();

        /** Its name. */
        String name();

        /** What it is doing. */
        State state();

        /** Whether it votes in the consensus. */
        boolean voter();

        /** The slots, over all maps, of which it is the primary. */
        int primaries();

        /** The slots of which it is an in-sync backup. */
        int backups();
    }

    /**
     * The owners of one slot. Immutable.
     *
     * <p>Only MirrorMap implements this interface; it may gain methods.
     */
    interface Slot {
        /** The name of the map. */
        String map();

        /** The slot, from 0 to 255. */
        int slot();

        /** Rises whenever the slot gets a new primary. */
        long epoch();

        /** The host that orders the slot's writes, or last did. */
        int primary();

        /** The hosts whose copies hold every write acknowledged by {@code all}, the primary among them. */
        List<Integer> inSync();

        /** The hosts that should hold the slot, the primary first; one not in {@code inSync} is behind. */
        List<Integer> planned();

        /** Whether a running host has an in-sync copy. */
        boolean available();

        /** Whether the slot is on exactly the hosts planned for it, all in sync. */
        default boolean isSettled() {
            return available()
                    && inSync().size() == planned().size()
                    && inSync().containsAll(planned())
                    && primary() == planned().get(0);
        }
    }
}

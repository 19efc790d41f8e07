package io.mirrormap;

import org.jspecify.annotations.Nullable;

/**
 * How many hosts must hold a write before it counts as done. This is durability, not a cluster-wide
 * compare-and-set: a newer write elsewhere still wins. Immutable.
 */
public final class Acknowledgement {
    /** The write is done once it is in this host's file. */
    public static final Acknowledgement ASYNC = new Acknowledgement("async", 0);

    /** One peer must hold the write too, if the cluster has one. */
    public static final Acknowledgement ONE = new Acknowledgement("one", 0);

    /** A majority of the hosts, this one included, must hold the write. */
    public static final Acknowledgement QUORUM = new Acknowledgement("quorum", 0);

    /** Every host must hold the write. */
    public static final Acknowledgement ALL = new Acknowledgement("all", 0);

    private final String name;
    private final int hosts;

    private Acknowledgement(String name, int hosts) {
        this.name = name;
        this.hosts = hosts;
    }

    /** Returns a quorum of a given number of hosts, this one included: 1 to 255. */
    public static Acknowledgement quorum(int hosts) {
        if (hosts < 1 || hosts > 255) {
            throw new IllegalArgumentException("a quorum of " + hosts + " hosts cannot be; use 1 to 255");
        }
        return new Acknowledgement("quorum(" + hosts + ")", hosts);
    }

    /** Returns how many peers must acknowledge in a cluster of {@code hostCount} hosts, this one included. */
    public int peersNeeded(int hostCount) {
        if (hosts > 0) {
            return hosts - 1;
        }
        int peers = Math.max(0, hostCount - 1);
        return switch (name) {
            case "one" -> Math.min(1, peers);
            case "quorum" -> hostCount / 2;
            case "all" -> peers;
            default -> 0;
        };
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Acknowledgement that && name.equals(that.name);
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }

    /** Returns {@code async}, {@code one}, {@code quorum}, {@code quorum(N)} or {@code all}. */
    @Override
    public String toString() {
        return name;
    }
}

package io.mirrormap.partition;

/**
 * How far the copying of one slot to one host has come. Immutable.
 *
 * <p>Only MirrorMap implements this interface; it may gain methods.
 */
public interface Migration {
    /** The name of the map. */
    String map();

    /** The slot, from 0 to 255. */
    int slot();

    /** The host that sends the slot; at {@link Stage#CLEANUP}, the host that drops its copy. */
    int source();

    /** The host that receives the slot; at {@link Stage#CLEANUP}, the slot's primary. */
    int target();

    /** The stage that has just begun. */
    Stage stage();

    /** How many entries the target has acknowledged. */
    long entriesCopied();

    /** How many entries the slot had when the stage began. */
    long entries();

    /** The steps of a move, in order. A move that is interrupted starts again or resumes by itself. */
    enum Stage {
        /** The two hosts compare their copies. If those are equal already, the next stage is {@link #COMMIT}. */
        PREPARE,
        /** Entries travel in acknowledged chunks. Listeners hear of every chunk. */
        COPY,
        /** The target removes what the source does not have, and the two compare digests. */
        VERIFY,
        /** Writes now wait for the target too, and the table is being changed to list it as in sync. */
        COMMIT,
        /** The table lists the target as in sync. */
        DONE,
        /** A host that no longer owns the slot drops its copy. */
        CLEANUP
    }
}

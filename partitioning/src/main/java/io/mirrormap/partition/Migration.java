package io.mirrormap.partition;

/**
 * How far the copying of one slot to one host has come. Immutable.
 *
 * @param map the name of the map
 * @param slot the slot, from 0 to 255
 * @param source the host that sends the slot; at {@link Stage#CLEANUP}, the host that drops its copy
 * @param target the host that receives the slot; at {@link Stage#CLEANUP}, the slot's primary
 * @param stage the stage that has just begun
 * @param entriesCopied how many entries the target has acknowledged
 * @param entries how many entries the slot had when the stage began
 */
public record Migration(String map, int slot, int source, int target, Stage stage, long entriesCopied, long entries) {
    /** The steps of a move, in order. A move that is interrupted starts again or resumes by itself. */
    public enum Stage {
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

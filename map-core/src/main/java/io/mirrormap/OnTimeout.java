package io.mirrormap;

/** What a write does when its acknowledgement does not come in time. Either way it keeps replicating. */
public enum OnTimeout {
    /** Throws {@link OutcomeUnknownException}. */
    THROW,
    /** Returns as usual, and is counted in {@link MapStatistics#acknowledgementTimeouts()}. */
    CONTINUE
}

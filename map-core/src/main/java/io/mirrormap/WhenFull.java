package io.mirrormap;

/** What a write does when it would take a map past its cap. */
public enum WhenFull {
    /** Throws {@link MapFullException}. */
    REFUSE,
    /** Removes entries, the least recently written of a sample first, until the write fits. */
    EVICT
}

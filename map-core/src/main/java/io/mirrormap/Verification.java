package io.mirrormap;

import java.util.List;

/** What a check of a whole map file found. Immutable. Only MirrorMap implements this interface; it may gain methods. */
public interface Verification {
    /** Entries with a value that passed their checksum. */
    long entries();

    /** Entries that did not. */
    long damagedEntries();

    /** A line for each fault, of entries or of the file's structure; the first hundred. */
    List<String> problems();

    /** Returns whether nothing is wrong with the file. */
    default boolean isSound() {
        return damagedEntries() == 0 && problems().isEmpty();
    }
}

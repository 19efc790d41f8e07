package io.mirrormap;

import java.util.List;

/**
 * What a check of a whole map file found.
 *
 * @param entries entries with a value that passed their checksum
 * @param damaged entries that did not
 * @param problems a line for each fault, of entries or of the file's structure; the first hundred
 */
public record Verification(long entries, long damaged, List<String> problems) {
    /** Copies the list. */
    public Verification {
        problems = List.copyOf(problems);
    }

    /** Returns whether nothing is wrong with the file. */
    public boolean isSound() {
        return damaged == 0 && problems.isEmpty();
    }
}

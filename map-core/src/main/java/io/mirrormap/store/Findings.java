package io.mirrormap.store;

import io.mirrormap.Verification;
import java.util.List;

/** What the {@link Verifier} found in a file, or in one segment. */
record Findings(long entries, long damagedEntries, List<String> problems) implements Verification {
    Findings {
        problems = List.copyOf(problems);
    }
}

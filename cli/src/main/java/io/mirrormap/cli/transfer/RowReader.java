package io.mirrormap.cli.transfer;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One format of input. */
interface RowReader {
    /**
     * The next entry, or null at the end.
     *
     * @throws IllegalArgumentException for a bad line, after which reading can go on
     * @throws IOException if the rest of the input cannot be read
     */
    @Nullable
    Row next() throws IOException;

    /** The line, counted from 1, on which the last entry or failure began. */
    long line();
}

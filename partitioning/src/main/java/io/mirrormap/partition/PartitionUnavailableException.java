package io.mirrormap.partition;

import io.mirrormap.MirrorMapException;

/**
 * The cluster cannot serve an operation now: it has no majority, the key's slot has no in-sync copy in reach, or it has
 * too few copies for a strict map. The message says which. A single-key write that ends this way was not applied.
 */
public final class PartitionUnavailableException extends MirrorMapException {
    private static final long serialVersionUID = 1L;

    /** Creates the exception with a message that names the cause and the cure. */
    public PartitionUnavailableException(String message) {
        super(message);
    }
}

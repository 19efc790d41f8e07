package io.mirrormap.partition.table;

import io.mirrormap.MirrorMapException;

/** Something was written by a later release, in a form that this one cannot read. */
public final class LaterVersionException extends MirrorMapException {
    private static final long serialVersionUID = 1L;

    private LaterVersionException(String message) {
        super(message);
    }

    /** Refuses any version but the one that this release writes. */
    public static void check(String what, long version, int known) {
        if (version != known) {
            throw new LaterVersionException(what + " is of version " + version + ", and this release of MirrorMap"
                    + " reads only version " + known + "; upgrade it, and leave its files as they are");
        }
    }
}

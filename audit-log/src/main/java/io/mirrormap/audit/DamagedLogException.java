package io.mirrormap.audit;

import io.mirrormap.MirrorMapException;

/** A part of an audit log cannot be read. The reader stays usable, and goes on after that part. */
public final class DamagedLogException extends MirrorMapException {
    private static final long serialVersionUID = 1L;

    DamagedLogException(String message, Throwable cause) {
        super(message, cause);
    }
}

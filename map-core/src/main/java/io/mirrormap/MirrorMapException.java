package io.mirrormap;

/** The root of the exceptions that MirrorMap defines. */
public class MirrorMapException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Takes a message that names the cause and the cure. */
    public MirrorMapException(String message) {
        super(message);
    }

    /** Takes a message that names the cause and the cure, and the failure behind it. */
    public MirrorMapException(String message, Throwable cause) {
        super(message, cause);
    }
}

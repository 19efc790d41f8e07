package io.mirrormap;

/** A write was not acknowledged in time. It is not undone: it may have reached its peers, or may still. */
public final class OutcomeUnknownException extends MirrorMapException {
    private static final long serialVersionUID = 1L;

    /** Takes a message that names the cause and the cure. */
    public OutcomeUnknownException(String message) {
        super(message);
    }

    /** Takes a message that names the cause and the cure, and the failure behind it. */
    public OutcomeUnknownException(String message, Throwable cause) {
        super(message, cause);
    }
}

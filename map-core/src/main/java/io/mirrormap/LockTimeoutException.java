package io.mirrormap;

/** A live process held a lock for longer than the lock time-out. The call changed nothing. */
public final class LockTimeoutException extends MirrorMapException {
    private static final long serialVersionUID = 1L;

    /** Takes a message that names the cause and the cure. */
    public LockTimeoutException(String message) {
        super(message);
    }

    /** Takes a message that names the cause and the cure, and the failure behind it. */
    public LockTimeoutException(String message, Throwable cause) {
        super(message, cause);
    }
}

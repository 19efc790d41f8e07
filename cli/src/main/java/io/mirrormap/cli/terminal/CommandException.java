package io.mirrormap.cli.terminal;

/** A failure that the user can mend. The message is all that they see, so it names the cause and the cure. */
public final class CommandException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** A failure with this message. */
    public CommandException(String message) {
        super(message);
    }

    /** A failure with this message; the cause shows only under {@code MIRRORMAP_DEBUG}. */
    public CommandException(String message, Throwable cause) {
        super(message, cause);
    }
}

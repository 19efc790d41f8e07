package io.mirrormap;

/** A map file was refused, could not be read or written, or holds a damaged entry. */
public final class MapFileException extends MirrorMapException {
    private static final long serialVersionUID = 1L;

    /** Takes a message that names the cause and the cure. */
    public MapFileException(String message) {
        super(message);
    }

    /** Takes a message that names the cause and the cure, and the failure behind it. */
    public MapFileException(String message, Throwable cause) {
        super(message, cause);
    }
}

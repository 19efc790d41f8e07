package io.mirrormap;

/** A write found the disk full or the map at its cap. It changed nothing, and the map stays usable. */
public final class MapFullException extends MirrorMapException {
    private static final long serialVersionUID = 1L;

    /** Takes a message that names the cause and the cure. */
    public MapFullException(String message) {
        super(message);
    }

    /** Takes a message that names the cause and the cure, and the failure behind it. */
    public MapFullException(String message, Throwable cause) {
        super(message, cause);
    }
}

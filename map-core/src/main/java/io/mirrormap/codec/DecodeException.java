package io.mirrormap.codec;

import io.mirrormap.MirrorMapException;

/**
 * Thrown when bytes are not a value of the codec that reads them. A read, {@code compute} or {@code merge} leaves the
 * entry as it is. A {@code put}, {@code replace(key, value)} or {@code remove(key)} that cannot decode the value that it
 * should return has still written.
 */
public final class DecodeException extends MirrorMapException {
    private static final long serialVersionUID = 1L;

    /**
     * Creates the exception.
     *
     * @param message what is wrong with the bytes
     */
    public DecodeException(String message) {
        super(message);
    }

    /**
     * Creates the exception with its cause.
     *
     * @param message what is wrong with the bytes
     * @param cause what rejected them
     */
    public DecodeException(String message, Throwable cause) {
        super(message, cause);
    }
}

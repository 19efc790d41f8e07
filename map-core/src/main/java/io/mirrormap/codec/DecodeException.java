package io.mirrormap.codec;

/** Thrown when bytes are not a value of the codec that reads them. The stored entry is left as it is. */
public final class DecodeException extends RuntimeException {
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

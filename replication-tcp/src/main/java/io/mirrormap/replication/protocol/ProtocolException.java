package io.mirrormap.replication.protocol;

/** The other side broke the protocol. It costs that one link. */
final class ProtocolException extends RuntimeException {
    private static final long serialVersionUID = 1;

    ProtocolException(String message) {
        super(message);
    }
}

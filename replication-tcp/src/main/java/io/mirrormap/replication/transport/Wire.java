package io.mirrormap.replication.transport;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** A non-blocking socket, with or without TLS. The defaults are those of a plain one. */
interface Wire {
    /** Takes the handshake as far as it can go now, and returns whether it is over. */
    default boolean handshake() throws IOException {
        return true;
    }

    /** Returns the bytes read, which may be 0, or -1 at the end of the stream. */
    int read(ByteBuffer destination) throws IOException;

    /** Takes as much as it can. */
    void write(ByteBuffer source) throws IOException;

    /** Sends what this wire holds back, and returns whether all of it has gone. */
    default boolean flush() throws IOException {
        return true;
    }

    /** Whether a read could give more although the socket has nothing new. */
    default boolean holdsInput() {
        return false;
    }

    /** Whether the other side has proved that name. Nothing is proved on a plain wire, so it believes any. */
    default boolean isFrom(String certificateName) {
        return true;
    }

    /** The names that the other side has proved, for messages. */
    default String names() {
        return "";
    }

    /** Tells the other side that no more will come, and why if the handshake failed. */
    default void sayGoodbye() throws IOException {}

    static Wire plain(SocketChannel channel) {
        return new Wire() {
            @Override
            public int read(ByteBuffer destination) throws IOException {
                return channel.read(destination);
            }

            @Override
            public void write(ByteBuffer source) throws IOException {
                channel.write(source);
            }
        };
    }
}

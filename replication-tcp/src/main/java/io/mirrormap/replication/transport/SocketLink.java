package io.mirrormap.replication.transport;

import static java.nio.channels.SelectionKey.OP_CONNECT;
import static java.nio.channels.SelectionKey.OP_READ;
import static java.nio.channels.SelectionKey.OP_WRITE;

import io.mirrormap.replication.protocol.Connection;
import io.mirrormap.replication.protocol.Link;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One TCP connection, from connecting to closing. It becomes the engine's link once TCP and TLS are set up. Replicator
 * thread only.
 */
final class SocketLink implements Link {
    /** Told once how a connection ended. */
    interface Owner {
        /** The connection never reached the engine. */
        void onFailed(SocketLink link, String reason);

        /** The engine has closed it. */
        default void onEnded(boolean wasEstablished) {}
    }

    private enum State {
        CONNECTING,
        SECURING,
        OPEN,
        /** Closing over unread input sends a reset, which could overtake the reason for a refusal. */
        LINGERING,
        CLOSED
    }

    private final Sockets sockets;
    private final SocketChannel channel;
    private final SelectionKey key;
    private final String remoteAddress;
    private final int dialledHostId;
    private final Owner owner;

    private State state = State.CONNECTING;
    private Wire wire;
    private @Nullable Connection connection;
    private boolean engineWaitsToWrite;
    private int interest = OP_CONNECT;

    /** When the connection is given up, unless it is open. */
    long deadlineNs;

    /** Takes the id of the host being dialled, or 0 for an accepted connection. */
    SocketLink(Sockets sockets, SelectionKey key, String remoteAddress, int dialledHostId, Owner owner) {
        this.sockets = sockets;
        this.channel = (SocketChannel) key.channel();
        this.key = key;
        this.remoteAddress = remoteAddress;
        this.dialledHostId = dialledHostId;
        this.owner = owner;
        this.wire = Wire.plain(channel);
    }

    /** Does what the socket is ready for, and returns the work done. */
    int onReady(int operations) {
        try {
            switch (state) {
                case CONNECTING -> connect();
                case SECURING -> secure();
                case OPEN -> {
                    return transfer(operations);
                }
                case LINGERING -> discardInput();
                default -> {
                    return 0;
                }
            }
        } catch (IOException | RuntimeException e) {
            abort(state == State.SECURING ? explainTls(e) : Objects.toString(e.getMessage(), e.toString()));
        }
        return 1;
    }

    private static String explainTls(Exception e) {
        return "the TLS handshake failed (" + e.getMessage()
                + "); both sides need a tls section, and a certificate that the other's trustStore covers";
    }

    private void connect() throws IOException {
        if (channel.finishConnect()) {
            if (channel.getLocalAddress().equals(channel.getRemoteAddress())) {
                // TCP lets a socket meet itself when nobody listens on a local port. It would keep that port taken.
                throw new ConnectException("Connection refused");
            }
            wire = sockets.wireFor(channel, isDialled());
            state = State.SECURING;
            secure();
        }
    }

    private void secure() throws IOException {
        if (!wire.handshake()) {
            want(wire.flush() ? OP_READ : OP_WRITE);
            return;
        }
        state = State.OPEN;
        want(OP_READ);
        connection = sockets.onOpen(this, dialledHostId);
        transfer(OP_READ);
    }

    private int transfer(int operations) throws IOException {
        Connection engine = Objects.requireNonNull(connection);
        int work = 0;
        if ((operations & OP_WRITE) != 0 && wire.flush()) {
            want(OP_READ);
            work++;
            if (engineWaitsToWrite) {
                engineWaitsToWrite = false;
                engine.onWritable();
            }
        }
        if ((operations & OP_READ) != 0 && state == State.OPEN) {
            work += engine.onReadable();
            if (state == State.OPEN && wire.holdsInput()) {
                sockets.readAgain();
            }
        }
        return work;
    }

    private void discardInput() throws IOException {
        if (channel.read(sockets.waste()) < 0) {
            dispose();
        }
    }

    @Override
    public int read(ByteBuffer destination) throws IOException {
        return wire.read(destination);
    }

    @Override
    public void write(ByteBuffer source) throws IOException {
        wire.write(source);
        engineWaitsToWrite = source.hasRemaining();
        if (engineWaitsToWrite || !wire.flush()) {
            want(OP_READ | OP_WRITE);
        }
    }

    private void want(int operations) {
        if (operations != interest) {
            interest = operations;
            key.interestOps(operations);
        }
    }

    @Override
    public @Nullable String checkIdentity(int hostId) {
        String name = sockets.certificateName(hostId);
        // The engine itself refuses an id that no host has, and lets a guest in on any trusted certificate.
        if (name == null || wire.isFrom(name)) {
            return null;
        }
        return "host " + hostId + " needs a certificate for \"" + name + "\", but showed one for \""
                + QuietLog.printable(wire.names()) + "\"; give it its own keyStore, or set its certificateName";
    }

    @Override
    public String remoteAddress() {
        return remoteAddress;
    }

    @Override
    public void close() {
        if (state == State.OPEN) {
            linger();
            owner.onEnded(connection != null && connection.isEstablished());
        }
    }

    /** Ends the connection from the transport's side, in whatever state it is. */
    void abort(String reason) {
        if (state == State.OPEN && connection != null) {
            connection.close(reason);
        } else if (state == State.SECURING) {
            linger();
            owner.onFailed(this, reason);
        } else {
            boolean untold = state == State.CONNECTING || state == State.OPEN;
            dispose();
            if (untold) {
                owner.onFailed(this, reason);
            }
        }
    }

    private void linger() {
        state = State.LINGERING;
        try {
            wire.sayGoodbye();
            wire = Wire.plain(channel);
            channel.shutdownOutput();
            want(OP_READ);
            sockets.onLingering(this);
        } catch (IOException e) {
            dispose();
        }
    }

    void dispose() {
        state = State.CLOSED;
        Sockets.closeQuietly(channel);
        sockets.onClosed(this);
    }

    boolean isDialled() {
        return dialledHostId != 0;
    }

    boolean holdsInput() {
        return wire.holdsInput();
    }

    boolean waitsToWrite() {
        return (interest & OP_WRITE) != 0;
    }
}

package io.mirrormap.replication.protocol;

import io.mirrormap.replication.spi.Extension;
import io.mirrormap.replication.spi.Messenger;
import java.util.ArrayDeque;
import java.util.Objects;
import org.agrona.collections.Int2ObjectHashMap;

/** Joins an {@link Extension} to the links. */
final class ExtensionPort implements Messenger {
    private static final int MAX_PENDING_BYTES = 512 * 1024;

    final Extension extension;
    private final Context context;
    private final Int2ObjectHashMap<Connection> links = new Int2ObjectHashMap<>();
    private final ArrayDeque<Runnable> disconnects = new ArrayDeque<>();

    ExtensionPort(Context context, Extension extension) {
        this.context = context;
        this.extension = extension;
    }

    void onUp(Peer peer, Connection connection) {
        links.put(peer.number, connection);
        extension.onPeerUp(peer.number);
    }

    void onDown(Peer peer) {
        if (links.remove(peer.number) != null) {
            extension.onPeerDown(peer.number);
        }
    }

    /** Closes the links that the extension gave up during this duty cycle. */
    int disconnectAll() {
        int done = disconnects.size();
        for (Runnable disconnect = disconnects.poll(); disconnect != null; disconnect = disconnects.poll()) {
            disconnect.run();
        }
        return done;
    }

    @Override
    public int hostId() {
        return context.settings.hostId;
    }

    @Override
    public boolean isUp(int peer) {
        return links.containsKey(peer);
    }

    @Override
    public boolean hasRoom(int peer) {
        Connection connection = links.get(peer);
        return connection != null && connection.out.pending() < MAX_PENDING_BYTES;
    }

    @Override
    public boolean send(int peer, byte[] message, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, message.length);
        if (length > MAX_MESSAGE_BYTES) {
            throw new IllegalArgumentException("a message of " + length + " bytes is too long; cut it up");
        }
        Connection connection = links.get(peer);
        if (connection == null || connection.out.pending() >= MAX_PENDING_BYTES) {
            return false;
        }
        connection
                .out
                .begin(FrameType.MESSAGE)
                .putBytes(message, offset, length)
                .end();
        context.wakeAt(context.nowNs());
        return true;
    }

    @Override
    public void disconnect(int peer, String reason) {
        Connection connection = links.get(peer);
        if (connection != null) {
            disconnects.add(() -> connection.leave(Connection.Farewell.LEAVING, reason));
        }
    }

    @Override
    public void wake() {
        context.environment.wake();
    }
}

package io.mirrormap.replication.protocol;

import io.mirrormap.replication.spi.Messenger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * All of an engine's links, and which one speaks for each host.
 *
 * <p>Both hosts of a pair dial, so that a restarted host is back at once and a duplicate of any id shows itself. Of two
 * links between the same two nodes, both keep the one that the lower id dialled.
 */
final class Switchboard {
    private static final int MAX_STRANGERS = 512;
    private static final int MAX_GUESTS = 256;

    private final Context context;
    private final List<MapReplication> maps;
    private final AtomicReferenceArray<@Nullable Peer> peers = new AtomicReferenceArray<>(256);
    /** Closed links stay until the next duty cycle, so that one can close while this list is walked. */
    private final List<Connection> connections = new ArrayList<>();

    private boolean anyClosed;
    private int firstServed;
    private int nextGuest = Messenger.FIRST_GUEST;

    Switchboard(Context context, List<MapReplication> maps) {
        this.context = context;
        this.maps = maps;
        for (int hostId : context.settings.members) {
            addPeer(hostId);
        }
    }

    void addPeer(int hostId) {
        if (hostId != 0 && hostId != context.settings.hostId && peers.get(hostId) == null) {
            peers.set(hostId, new Peer(hostId, context));
        }
    }

    List<MapReplication> maps() {
        return maps;
    }

    @Nullable
    Peer peer(int hostId) {
        return hostId > 0 && hostId < peers.length() ? peers.get(hostId) : null;
    }

    Connection open(Link link, int dialledHostId) {
        context.readClock();
        List<Connection> strangers = connections.stream()
                .filter(other -> !other.isEstablished() && !other.isClosed() && !other.isDialled())
                .toList();
        if (strangers.size() >= MAX_STRANGERS) {
            strangers.get(0).close("too many links have not said who they are");
        }
        Connection connection = new Connection(context, this, link, dialledHostId);
        connections.add(connection);
        if (dialledHostId != 0) {
            connection.greet(dialledHostId);
        }
        return connection;
    }

    /** Decides on a link whose greeting is in order. Returns its peer, or null after closing it. */
    @Nullable
    Peer admit(Connection connection, Hello hello) {
        Peer peer = peer(hello.hostId());
        if (peer == null) {
            return admitGuest(connection);
        }
        Connection current = peer.connection;
        Session session = current == null ? null : current.session();
        if (current == null || session == null) {
            return peer;
        }
        if (session.instance == hello.instance()) {
            boolean dialledByLower = connection.isDialled() == (context.settings.hostId < peer.hostId);
            if (dialledByLower || connection.isDialled() == current.isDialled()) {
                current.leave(Connection.Farewell.SPARE, "a newer link replaces it");
                return peer;
            }
        } else if (peer.rivalInstance == hello.instance() && peer.rivalProven) {
            peer.rivalProven = false;
            session.heartbeat.probe();
            connection.refuse(
                    peer.hostId,
                    "duplicate host id " + peer.hostId + ": the node at " + current.remoteAddress()
                            + " already uses it; give each host its own id");
            return null;
        } else {
            // Either a restart whose old link has not timed out yet, or a duplicate. The probe tells which.
            peer.rivalInstance = hello.instance();
            peer.rivalProven = false;
        }
        session.heartbeat.probe();
        connection.leave(Connection.Farewell.SPARE, "another link to this host is up");
        return null;
    }

    void onEstablished(Connection connection, Peer peer) {
        peer.connection = connection;
        peer.rivalProven = false;
        if (peer.hostId != 0) {
            String message = "connected to host " + peer.hostId + " at " + connection.remoteAddress();
            context.log.log(Level.INFO, "up " + peer.hostId, message);
            context.listener.onPeerUp(peer.hostId);
        }
        if (context.extensionPort != null) {
            context.extensionPort.onUp(peer, connection);
        }
    }

    void onClosed(Connection connection) {
        anyClosed = true;
        Session session = connection.session();
        if (session != null) {
            session.peer.connection = null;
            if (session.peer.hostId != 0) {
                context.listener.onPeerDown(session.peer.hostId);
            }
            if (context.extensionPort != null) {
                context.extensionPort.onDown(session.peer);
            }
        }
    }

    /** Serves every link once. Whoever follows the first one to take a turn starts next time, so that caps are shared. */
    int doWork() {
        if (anyClosed) {
            anyClosed = false;
            connections.removeIf(Connection::isClosed);
        }
        int count = connections.size();
        int work = 0;
        long turnsAtStart = context.turns;
        int index = firstServed < count ? firstServed : 0;
        for (int served = 0; served < count; served++) {
            long turnsBefore = context.turns;
            work += connections.get(index).doWork();
            index = index + 1 == count ? 0 : index + 1;
            if (turnsBefore == turnsAtStart && context.turns != turnsBefore) {
                firstServed = index;
            }
        }
        return work;
    }

    void tick() {
        for (int i = 0; i < connections.size(); i++) {
            if (!connections.get(i).isClosed()) {
                connections.get(i).tick();
            }
        }
    }

    void leaveAll(String reason) {
        List.copyOf(connections).forEach(connection -> connection.leave(Connection.Farewell.LEAVING, reason));
    }

    private @Nullable Peer admitGuest(Connection connection) {
        long guests = connections.stream()
                .filter(other -> !other.isClosed())
                .map(Connection::session)
                .filter(session -> session != null && session.peer.hostId == 0)
                .count();
        if (guests >= MAX_GUESTS) {
            connection.refuse(0, "too many clients are connected; try again later");
            return null;
        }
        return new Peer(nextGuest++, context);
    }
}

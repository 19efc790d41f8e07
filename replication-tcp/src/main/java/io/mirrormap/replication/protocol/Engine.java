package io.mirrormap.replication.protocol;

import io.mirrormap.MirrorMapException;
import io.mirrormap.feed.Replica;
import io.mirrormap.replication.spi.AuditLog;
import io.mirrormap.replication.spi.Extension;
import io.mirrormap.store.Store;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Replicates a node's maps over the links that it is given. It owns no socket and no thread, and never blocks.
 *
 * <p>A duty cycle is: {@link Connection#onReadable} and {@link Connection#onWritable} for the links that are ready,
 * then {@link #doWork}, and, if that found nothing to do, a sleep of {@link #prepareToSleep}. One thread at a time may
 * call the methods, except where one says otherwise.
 */
public final class Engine {
    private static final int MAX_MAPS = 65_536;

    private final Context context;
    private final List<MapReplication> maps = new ArrayList<>();
    private final Switchboard switchboard;
    private long nextTickNs;

    /** An engine with no maps and no links. */
    public Engine(EngineSettings settings, Environment environment, EngineListener listener) {
        this(settings, environment, listener, EnumSet.noneOf(Safeguard.class));
    }

    Engine(EngineSettings settings, Environment environment, EngineListener listener, Set<Safeguard> removed) {
        context = new Context(settings, environment, listener, removed);
        switchboard = new Switchboard(context, maps);
        nextTickNs = context.nowNs();
    }

    /**
     * Starts to replicate a map. A link's maps are fixed by its handshake, so all links are closed, to be dialled again.
     *
     * @param replica the store's handle, which already leads; the caller resigns it after {@link #removeMap}
     * @throws MapFileException if the file belongs to another host
     */
    public MapReplication addMap(String name, Store store, Replica replica, @Nullable AuditLog audit) {
        if (maps.size() == MAX_MAPS || maps.stream().anyMatch(map -> map.name().equals(name))) {
            throw new IllegalArgumentException("map \"" + name + "\" is there already, or there are too many maps");
        }
        context.readClock();
        MapReplication map = new MapReplication(context, name, store, replica, audit);
        switchboard.leaveAll("a map was added");
        maps.add(map);
        return map;
    }

    /** Stops replicating a map and lets go of its store. All links are closed, to be dialled again. */
    public void removeMap(String name) {
        switchboard.leaveAll("a map was removed");
        maps.removeIf(map -> map.name().equals(name));
    }

    /** Lets an extension share the links and the thread. Call it before there are links. */
    public void extend(Extension extension) {
        ExtensionPort port = new ExtensionPort(context, extension);
        context.extensionPort = port;
        extension.onStart(port);
    }

    /** Allows links with a host that is not a member, for the extension alone. No map is mirrored with it. */
    public void admit(int hostId) {
        switchboard.addPeer(hostId);
    }

    /** Takes over a link that this node made to a host. */
    public Connection dialled(Link link, int hostId) {
        return switchboard.open(link, hostId);
    }

    /** Takes over a link that another node made. */
    public Connection accepted(Link link) {
        return switchboard.open(link, 0);
    }

    /** Whether the host is a peer with no link that has passed its handshake. Any thread. */
    public boolean needsLink(int hostId) {
        Peer peer = switchboard.peer(hostId);
        return peer != null && peer.connection == null;
    }

    /** Whether a link to the host has passed its handshake. Any thread. */
    public boolean isConnected(int hostId) {
        Peer peer = switchboard.peer(hostId);
        return peer != null && peer.connection != null;
    }

    /** How far the host's clock was ahead of this one when last heard. Any thread. */
    public long clockSkewMicros(int hostId) {
        Peer peer = switchboard.peer(hostId);
        return peer == null ? 0 : peer.clockSkewMicros;
    }

    /** Sends what is due, with one write for each link. Returns 0 if there was nothing to do. */
    public int doWork() {
        context.beginCycle();
        if (context.isDue(nextTickNs)) {
            nextTickNs = context.nowNs() + context.settings.heartbeatIntervalNs;
            switchboard.tick();
            maps.forEach(MapReplication::tick);
        }
        int work = 0;
        for (int i = 0; i < maps.size(); i++) {
            try {
                work += maps.get(i).doWork();
            } catch (RuntimeException e) {
                maps.get(i).onFailure(e);
            }
        }
        ExtensionPort port = context.extensionPort;
        if (port == null) {
            return work + switchboard.doWork();
        }
        return work + port.extension.doWork(context.nowNs()) + switchboard.doWork() + port.disconnectAll();
    }

    /**
     * Asks writers to wake the thread, after a {@link #doWork} that returned 0.
     *
     * @return for how many nanoseconds the thread may sleep unless it is woken or a link gets ready; 0 to go on
     */
    public long prepareToSleep() {
        long sleepNs = context.sleepNs();
        if (context.extensionPort != null && sleepNs > 0) {
            sleepNs = Math.min(sleepNs, Math.max(0, context.extensionPort.extension.prepareToSleep(context.nowNs())));
        }
        for (int i = 0; i < maps.size() && sleepNs > 0; i++) {
            sleepNs = Math.min(sleepNs, maps.get(i).arm());
        }
        return sleepNs;
    }

    /** Whether every connected peer has acknowledged every change so far. */
    public boolean isDrained() {
        return maps.stream().allMatch(MapReplication::isDrained);
    }

    /** Repairs every map against every peer. The future completes on the replicator thread. */
    public CompletableFuture<List<RepairResult>> repair(RepairMode mode) {
        context.wakeAt(context.nowNs());
        return RemoteRepair.runHere(maps, mode);
    }

    /** Asks a connected host to {@link #repair}. The future fails if the link is down or goes down. */
    public CompletableFuture<List<RepairResult>> requestRepair(int hostId, RepairMode mode) {
        Peer peer = switchboard.peer(hostId);
        Connection connection = peer == null ? null : peer.connection;
        Session session = connection == null ? null : connection.session();
        if (session == null) {
            return CompletableFuture.failedFuture(new MirrorMapException("host " + hostId + " is not connected"));
        }
        return session.remoteRepair.request(mode);
    }

    /** Closes every link and lets go of every map. */
    public void close() {
        int hostId = context.settings.hostId;
        switchboard.leaveAll(hostId == 0 ? "the client is done" : "host " + hostId + " is stopping");
        maps.clear();
        ExtensionPort port = context.extensionPort;
        context.extensionPort = null;
        if (port != null) {
            port.extension.onClose();
        }
    }
}

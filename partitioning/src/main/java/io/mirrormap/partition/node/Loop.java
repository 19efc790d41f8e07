package io.mirrormap.partition.node;

import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.Migration;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.link.Heartbeats;
import io.mirrormap.partition.link.Kind;
import io.mirrormap.partition.link.Leases;
import io.mirrormap.partition.link.Peer;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.partition.request.Reply;
import io.mirrormap.partition.request.Route;
import io.mirrormap.partition.request.Router;
import io.mirrormap.partition.table.LaterVersionException;
import io.mirrormap.partition.table.Member;
import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.Extension;
import io.mirrormap.replication.spi.Messenger;
import io.mirrormap.replication.spi.NodeContext;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The duty cycle of partitioned maps on the replicator thread, for a host and, with no {@link Host}, for a client. */
final class Loop implements Extension, Peer.Receiver {
    private static final long MAX_TICK_NS = TimeUnit.MILLISECONDS.toNanos(50);

    /** What other threads may know of the cluster. */
    record Snapshot(Table table, int leader, List<Migration> migrations, String problem) {}

    private final NodeContext context;
    private final Peers peers;
    private final @Nullable Host host;
    private final List<Route> routes;
    private final Heartbeats heartbeats;
    private final Commands commands;
    private final Router router;
    private final Set<Integer> knownHosts = new HashSet<>();
    private final CompletableFuture<Void> whenStopped = new CompletableFuture<>();
    private final long tickNs;
    private @Nullable Messenger messenger;
    private Table table = Table.EMPTY;
    private String unreadableTable = "";
    private long nextTickNs;
    private long stopByNs;
    private boolean stopped;
    private volatile Snapshot snapshot = new Snapshot(Table.EMPTY, 0, List.of(), "");

    Loop(NodeContext context, Peers peers, Leases leases, @Nullable Host host) {
        this.context = context;
        this.peers = peers;
        this.host = host;
        this.routes = host != null
                ? host.routes()
                : context.config().maps().stream()
                        .filter(MapConfig::isPartitioned)
                        .map(map -> new Route(map, null))
                        .toList();
        this.heartbeats = new Heartbeats(context.hostId(), peers, leases, host);
        this.commands = new Commands(context.hostId(), peers, heartbeats, host == null ? null : host.log());
        this.router = new Router(context, peers, leases, commands, this::refusal);
        this.tickNs = Math.min(MAX_TICK_NS, peers.failureTimeoutNs() / 16);
        context.config().hosts().forEach(known -> knownHosts.add(known.hostId()));
    }

    List<Route> routes() {
        return routes;
    }

    Router router() {
        return router;
    }

    Commands commands() {
        return commands;
    }

    Snapshot snapshot() {
        return snapshot;
    }

    @Override
    public void onStart(Messenger links) {
        messenger = links;
    }

    @Override
    public void onPeerUp(int peer) {
        heartbeats.ping(peers.linkChanged(peer, true));
    }

    @Override
    public void onPeerDown(int peer) {
        peers.linkChanged(peer, false);
        router.onPeerDown(peer);
    }

    @Override
    public void onMessage(int peer, byte[] message, int offset, int length) {
        if (!stopped) {
            peers.receive(peer, message, offset, length, this);
        }
    }

    @Override
    public void receive(Peer from, Kind kind, ByteSource in) {
        switch (kind) {
            case REQUEST -> requireHost().onRequest(from, in);
            case PING -> heartbeats.onPing(from, in);
            case TABLE_WANTED -> heartbeats.onTableWanted(from);
            case COMMAND -> commands.onCommand(from, in);
            case PONG -> heartbeats.onPong(from, in);
            default -> receiveFromHost(from, kind, in);
        }
    }

    private void receiveFromHost(Peer from, Kind kind, ByteSource in) {
        if (from.isClient()) {
            throw new IllegalArgumentException("a client sent " + kind + ", which only hosts may send");
        }
        switch (kind) {
            case REPLY -> router.onReply(Reply.read(in));
            case EARLY_REPLY -> router.onReply(requireHost().onEarlyReply(in));
            case FAREWELL -> heartbeats.onFarewell(from);
            case TABLE -> readTable(in);
            case COMMAND_RESULT -> commands.onResult(in);
            default -> requireHost().onStreamMessage(from, kind, in);
        }
    }

    /** The link stays, as mirrored maps may share it. */
    private void readTable(ByteSource in) {
        try {
            onTable(Table.read(in));
        } catch (LaterVersionException e) {
            unreadableTable = String.valueOf(e.getMessage());
        }
    }

    /** Takes a committed table, from this host's own Ratis server or from a peer, if it is newer. */
    void onTable(Table next) {
        boolean ours = table.revision() == 0 || next.clusterId() == table.clusterId();
        if (stopped || !ours || next.revision() <= table.revision()) {
            return;
        }
        table = next;
        for (Member member : table.members()) {
            if (knownHosts.add(member.hostId())) {
                context.addPeer(member.toConfig());
            }
        }
        routes.forEach(route -> route.onTable(next));
        if (host != null) {
            host.onTable(table);
        }
        heartbeats.onTable(table);
        long nowNs = Clock.nowNs();
        router.review(nowNs, true);
        publish(nowNs);
    }

    @Override
    public int doWork(long engineNowNs) {
        if (stopped || messenger == null) {
            return 0;
        }
        long nowNs = Clock.nowNs();
        if (nowNs >= nextTickNs) {
            tick(nowNs);
        }
        int work = router.doWork(nowNs);
        if (host != null) {
            work += host.doWork(commands, nowNs);
        }
        peers.flush(messenger);
        if (stopByNs != 0 && (nowNs >= stopByNs || (router.isIdle() && (host == null || !host.owesChanges())))) {
            onClose();
        }
        return work;
    }

    @Override
    public long prepareToSleep(long engineNowNs) {
        if (stopped || messenger == null) {
            return Long.MAX_VALUE;
        }
        if (peers.canFlush(messenger) || (host != null && host.hasWork())) {
            return 0;
        }
        return Math.max(0, Math.min(nextTickNs, router.nextWorkNs()) - Clock.nowNs());
    }

    /** Stops once calls and changes under way are through, or at that time. The future tells when it has. */
    CompletableFuture<Void> stopBy(long deadlineNs) {
        context.execute(() -> stopByNs = deadlineNs);
        return whenStopped;
    }

    /** Ends every role and call. After this the files are not touched again on this thread. */
    @Override
    public void onClose() {
        if (!stopped) {
            stopped = true;
            if (host != null) {
                host.resign();
                heartbeats.sayFarewell();
            }
            if (messenger != null) {
                peers.flush(messenger);
            }
            router.close();
            whenStopped.complete(null);
        }
    }

    private void tick(long nowNs) {
        long lateNs = nowNs - nextTickNs;
        if (nextTickNs != 0 && lateNs > peers.failureTimeoutNs() / 8) {
            peers.excuse(lateNs);
        }
        nextTickNs = nowNs + tickNs;
        heartbeats.tick(nowNs);
        router.review(nowNs, false);
        if (host != null) {
            host.tick(commands, nowNs);
        }
        publish(nowNs);
    }

    private void publish(long nowNs) {
        String problem = unreadableTable.isEmpty() ? heartbeats.strangers() : unreadableTable;
        snapshot = new Snapshot(table, heartbeats.leader(nowNs), heartbeats.migrations(), problem);
    }

    /** Why no call can be served here, if that is not for want of a host or a copy; otherwise "". */
    private String refusal() {
        if (!snapshot.problem.isEmpty() && (snapshot.leader == 0 || !unreadableTable.isEmpty())) {
            return snapshot.problem;
        }
        return host == null ? "" : host.refusal();
    }

    private Host requireHost() {
        if (host == null) {
            throw new IllegalArgumentException("a client was sent a message that is meant for hosts");
        }
        return host;
    }
}

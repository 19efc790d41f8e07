package io.mirrormap.partition.node;

import io.mirrormap.Subscription;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.Migration;
import io.mirrormap.partition.consensus.Consensus;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.link.Heartbeats;
import io.mirrormap.partition.link.Kind;
import io.mirrormap.partition.link.Leases;
import io.mirrormap.partition.link.Peer;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.partition.request.Origin;
import io.mirrormap.partition.request.Reply;
import io.mirrormap.partition.request.Request;
import io.mirrormap.partition.request.Route;
import io.mirrormap.partition.slot.HostedMap;
import io.mirrormap.partition.slot.SlotFile;
import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.spi.NodeContext;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a host has and a client has not: files, slots, a place in the table and perhaps a vote. */
final class Host implements Heartbeats.Self {
    private static final System.Logger LOG = System.getLogger(Host.class.getName());

    private final int hostId;
    private final Consensus consensus;
    private final Membership membership;
    private final List<HostedMap> maps = new ArrayList<>();
    private final List<Route> routes = new ArrayList<>();
    private final List<Consumer<Migration>> listeners = new CopyOnWriteArrayList<>();
    private List<Migration> moves = List.of();
    private volatile boolean inService;

    Host(NodeContext context, List<SlotFile> files, Peers peers, Leases leases, Consensus consensus) {
        this.hostId = context.hostId();
        this.consensus = consensus;
        this.membership = new Membership(context.config(), context.hostId(), files, peers, leases, consensus);
        for (SlotFile file : files) {
            HostedMap map = new HostedMap(context.hostId(), file.config(), file, peers, leases, this::tell);
            maps.add(map);
            routes.add(new Route(file.config(), map));
        }
    }

    List<Route> routes() {
        return routes;
    }

    Commands.Log log() {
        return consensus;
    }

    /** Whether this run of the host is up in the table, or the host is no member. Any thread. */
    boolean isInService() {
        return inService;
    }

    String refusal() {
        return membership.refusal();
    }

    @Override
    public long life() {
        return membership.life();
    }

    @Override
    public boolean leads() {
        return consensus.leads();
    }

    @Override
    public boolean hasHistory() {
        return membership.hasHistory();
    }

    @Override
    public List<Migration> migrations() {
        return moves;
    }

    Subscription onMigration(Executor executor, Consumer<Migration> listener) {
        Consumer<Migration> dispatch = migration -> executor.execute(() -> listener.accept(migration));
        listeners.add(dispatch);
        return () -> listeners.remove(dispatch);
    }

    /** To be called once the routes have taken the table. */
    void onTable(Table table) {
        membership.onTable(table);
        inService = table.member(hostId) == null || (membership.isAdmitted() && table.isUp(hostId));
        for (int i = 0; i < maps.size(); i++) {
            maps.get(i).onTable(membership.isAdmitted() ? routes.get(i).view() : null);
        }
    }

    void onRequest(Peer from, ByteSource in) {
        Request request = Request.read(in);
        // A reply that outlives its link does no harm on the next: callers know it by its lane and number.
        Consumer<Reply> replies = reply -> {
            reply.write(from.begin(Kind.REPLY));
            from.end();
        };
        HostedMap map = map(request.mapId());
        if (map == null) {
            replies.accept(Reply.refusing(request, Reply.Status.RETRY, "its config does not have the map"));
        } else {
            map.serve(request, new Origin(from.id(), replies));
        }
    }

    Reply onEarlyReply(ByteSource in) {
        HostedMap map = map(in.readLong());
        if (map == null) {
            throw new IllegalArgumentException("a reply is for a map that this host does not have");
        }
        return map.onEarlyReply(in);
    }

    void onStreamMessage(Peer from, Kind kind, ByteSource in) {
        HostedMap map = map(in.readLong());
        if (map != null) {
            map.onStreamMessage(from, kind, in);
        }
    }

    void tick(Commands commands, long nowNs) {
        if (maps.stream().anyMatch(map -> map.file().provenance().isDamaged())) {
            LOG.log(Level.ERROR, "a partitioned map's file has lost a damaged entry; fetching its slots again");
            resign();
            membership.beginNewLife();
        }
        membership.tick(commands, nowNs);
        List<Migration> current = new ArrayList<>();
        for (HostedMap map : maps) {
            map.tick(nowNs);
            map.addMoves(current);
        }
        moves = current;
    }

    int doWork(Commands commands, long nowNs) {
        int work = 0;
        for (int i = 0; i < maps.size(); i++) {
            work += maps.get(i).doWork(commands, nowNs);
        }
        return work;
    }

    boolean hasWork() {
        for (int i = 0; i < maps.size(); i++) {
            if (maps.get(i).hasWork()) {
                return true;
            }
        }
        return false;
    }

    boolean owesChanges() {
        return maps.stream().anyMatch(HostedMap::owesChanges);
    }

    /** Gives up every slot's role. */
    void resign() {
        maps.forEach(map -> map.onTable(null));
    }

    private @Nullable HostedMap map(long id) {
        for (int i = 0; i < maps.size(); i++) {
            if (maps.get(i).id() == id) {
                return maps.get(i);
            }
        }
        return null;
    }

    private void tell(Migration migration) {
        for (Consumer<Migration> listener : listeners) {
            try {
                listener.accept(migration);
            } catch (RuntimeException e) {
                LOG.log(Level.WARNING, "a migration listener or its executor failed", e);
            }
        }
    }
}

package io.mirrormap.partition.node;

import io.mirrormap.OutcomeUnknownException;
import io.mirrormap.Subscription;
import io.mirrormap.codec.Codec;
import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.Migration;
import io.mirrormap.partition.PartitionUnavailableException;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.partition.PartitionedMap;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.link.Leases;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.partition.request.Route;
import io.mirrormap.partition.request.RoutedMap;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.MapOwners;
import io.mirrormap.partition.table.Member;
import io.mirrormap.partition.table.Reports;
import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.ReplicationConfig;
import io.mirrormap.replication.spi.Extension;
import io.mirrormap.replication.spi.NodeContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The application threads' way to the {@link Loop}: maps, status and the commands of an operator. */
public final class Cluster implements PartitionedCluster {
    private static final long STUCK_NS = TimeUnit.SECONDS.toNanos(5);
    private static final long POLL_NS = TimeUnit.MILLISECONDS.toNanos(10);

    /** For how many failure time-outs a command is tried: enough for an election, and for a host to start. */
    private static final int COMMAND_TIMEOUTS = 5;

    private final NodeContext context;
    private final Leases leases;
    private final Loop loop;
    private final @Nullable Host host;

    Cluster(NodeContext context, Peers peers, Leases leases, @Nullable Host host) {
        this.context = context;
        this.leases = leases;
        this.host = host;
        this.loop = new Loop(context, peers, leases, host);
    }

    /** The cluster as a client that stores nothing sees it. */
    public static Cluster ofClient(NodeContext context) {
        Peers peers = new Peers(context.config().replication().failureTimeout().toNanos());
        return new Cluster(context, peers, new Leases(), null);
    }

    public Extension extension() {
        return loop;
    }

    Loop loop() {
        return loop;
    }

    /** Lets the calls and changes under way finish, for no longer than a failover would take, and ends the rest. */
    public void stop() {
        ReplicationConfig settings = context.config().replication();
        long drainNs = Math.min(
                settings.drainTimeout().toNanos(), settings.failureTimeout().toNanos());
        if (!loop.router().isClosed()) {
            loop.stopBy(Clock.nowNs() + drainNs)
                    .completeOnTimeout(null, drainNs + STUCK_NS, TimeUnit.NANOSECONDS)
                    .join();
        }
    }

    /** Waits until the hosts have sent their table, and a majority has answered or has had the time to. */
    public void awaitTable(Duration timeout) {
        if (!await(() -> loop.snapshot().table().revision() > 0, timeout.toNanos())) {
            List<String> addresses = context.config().hosts().stream()
                    .map(HostConfig::connectUri)
                    .toList();
            if (!loop.snapshot().problem().isEmpty()) {
                throw new PartitionUnavailableException(loop.snapshot().problem());
            }
            throw new PartitionUnavailableException("no host at " + addresses + " sent an ownership table within "
                    + timeout.toSeconds() + " s; start a majority of the hosts that have a consensusUri");
        }
        await(
                () -> leases.hasMajority(Clock.nowNs()) && loop.snapshot().leader() != 0,
                context.config().replication().failureTimeout().toNanos());
    }

    /** The map's part of the table, or null if it has none yet. */
    public @Nullable MapOwners owners(String map) {
        Route.View view = route(map).view();
        return view == null ? null : view.map();
    }

    @Override
    public <K, V> PartitionedMap<K, V> map(String name, Codec<K> keyCodec, Codec<V> valueCodec) {
        return RoutedMap.of(loop.router(), route(name), keyCodec, valueCodec);
    }

    @Override
    public ClusterStatus status() {
        Loop.Snapshot snapshot = loop.snapshot();
        Table table = snapshot.table();
        List<ClusterStatus.Slot> slots = new ArrayList<>();
        for (Route route : loop.routes()) {
            Route.View view = route.view();
            for (int slot = 0; view != null && slot < Table.SLOTS; slot++) {
                slots.add(view.describe(slot));
            }
        }
        return new Reports.OfCluster(
                table.revision(),
                snapshot.leader(),
                leases.hasMajority(Clock.nowNs()),
                table.migrationPaused(),
                table.members().stream()
                        .map(member -> describe(member, table, slots))
                        .toList(),
                slots,
                snapshot.migrations());
    }

    @Override
    public boolean awaitSettled(Duration timeout) {
        return await(this::isSettled, TimeUnit.NANOSECONDS.convert(timeout));
    }

    @Override
    public void join(HostConfig joining) {
        commit(new Command.Join(Member.of(joining)));
    }

    @Override
    public void drain(int hostId) {
        commit(new Command.Drain(hostId));
    }

    @Override
    public void pauseMigration() {
        commit(new Command.Pause(true));
    }

    @Override
    public void resumeMigration() {
        commit(new Command.Pause(false));
    }

    @Override
    public void acceptDataLoss(String map) {
        commit(new Command.AcceptLoss(
                route(map).config().name(), loop.snapshot().table().revision()));
    }

    @Override
    public Subscription onMigration(Executor executor, Consumer<Migration> listener) {
        if (host == null) {
            throw new UnsupportedOperationException(
                    "only the source of a move tells of its stages; listen on the nodes, or poll status().migrations()");
        }
        return host.onMigration(executor, listener);
    }

    private boolean isSettled() {
        ClusterStatus status = status();
        return status.majority()
                && status.slots().size() == loop.routes().size() * Table.SLOTS
                && status.unsettledSlots() == 0
                && (host == null || host.isInService());
    }

    private static ClusterStatus.Host describe(Member member, Table table, List<ClusterStatus.Slot> slots) {
        int id = member.hostId();
        int primaries = 0;
        int backups = 0;
        for (ClusterStatus.Slot slot : slots) {
            if (slot.inSync().contains(id)) {
                primaries += slot.primary() == id ? 1 : 0;
                backups += slot.primary() == id ? 0 : 1;
            }
        }
        boolean voter = table.voters().contains(id);
        ClusterStatus.State state;
        if (member.draining()) {
            state = voter || table.holdsSlots(id) ? ClusterStatus.State.DRAINING : ClusterStatus.State.DRAINED;
        } else {
            state = member.up() ? ClusterStatus.State.UP : ClusterStatus.State.DOWN;
        }
        return new Reports.OfHost(id, member.name(), state, voter, primaries, backups);
    }

    /** A partitioned map of the config. */
    public Route route(String name) {
        String known = context.config().map(name).name();
        return loop.routes().stream()
                .filter(route -> route.config().name().equals(known))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("map \"" + known + "\" is mirrored, not partitioned:"
                        + " it has no replicationFactor; open its file, or use ClusterNode.map"));
    }

    private void commit(Command command) {
        AtomicReference<Commands.@Nullable Result> outcome = new AtomicReference<>();
        long deadlineNs = Clock.nowNs()
                + COMMAND_TIMEOUTS
                        * context.config().replication().failureTimeout().toNanos();
        while (Clock.nowNs() < deadlineNs && !Thread.currentThread().isInterrupted()) {
            if (outcome.get() == null) {
                context.execute(() -> loop.commands().send(command, outcome::set));
            }
            await(() -> isShown(outcome.get()), 2 * Commands.RESEND_NS);
            Commands.Result result = outcome.get();
            if (result != null && !result.refusal().isEmpty()) {
                throw new IllegalArgumentException(result.refusal());
            } else if (isShown(result)) {
                return;
            }
        }
        throw new OutcomeUnknownException("no majority of the voting hosts confirmed the change in time, though it may"
                + " yet take effect; start the hosts that have a consensusUri and repeat it");
    }

    private boolean isShown(Commands.@Nullable Result result) {
        return result != null && loop.snapshot().table().revision() >= result.revision();
    }

    private boolean await(BooleanSupplier condition, long timeoutNs) {
        if (context.isReplicatorThread()) {
            throw new IllegalStateException("the replicator thread cannot wait for the cluster; use another thread");
        }
        long startNs = Clock.nowNs();
        while (!condition.getAsBoolean()) {
            if (loop.router().isClosed()) {
                throw new IllegalStateException("the node or client is closed");
            }
            if (Clock.nowNs() - startNs >= timeoutNs || Thread.currentThread().isInterrupted()) {
                return false;
            }
            LockSupport.parkNanos(POLL_NS);
        }
        return true;
    }
}

package io.mirrormap.partition.slot;

import io.mirrormap.MapStatistics;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.Migration;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.link.Kind;
import io.mirrormap.partition.link.Leases;
import io.mirrormap.partition.link.Peer;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.partition.request.LocalSlots;
import io.mirrormap.partition.request.Origin;
import io.mirrormap.partition.request.Reply;
import io.mirrormap.partition.request.Request;
import io.mirrormap.partition.request.Route;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.Owners;
import io.mirrormap.partition.table.Reports;
import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.store.EntryView;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** This host's share of one map: it gives each slot the role that the table says, and runs those that have work. */
public final class HostedMap implements LocalSlots {
    private static final int PURGES_PER_TICK = 8;

    private final Holding holding;
    private final SlotFile file;
    private final Reaper reaper;
    private final Requests requests;
    private final Backup[] backups = new Backup[Table.SLOTS];
    private final AtomicReferenceArray<@Nullable Primary> primaries = new AtomicReferenceArray<>(Table.SLOTS);

    /** For each slot, an object that stands for the time during which this host is in sync, or null. */
    private final AtomicReferenceArray<@Nullable Object> inSync = new AtomicReferenceArray<>(Table.SLOTS);

    private final BitSet toPump = new BitSet(Table.SLOTS);
    private final BitSet toReview = new BitSet(Table.SLOTS);
    private Route.@Nullable View view;
    private boolean hasNewProposal;
    private long sentUnder;
    private long nextResendNs;
    private int nextPurge;

    public HostedMap(
            int hostId, MapConfig config, SlotFile file, Peers peers, Leases leases, Consumer<Migration> migrations) {
        this.file = file;
        this.holding = new Holding(
                hostId,
                Route.idOf(config.name()),
                config,
                config.onBackupFailure() == MapConfig.OnBackupFailure.REFUSE,
                file,
                new Receipts(),
                new Throttle(config.migrationBytesPerSecond()),
                peers,
                leases,
                migrations);
        this.reaper = new Reaper(file);
        this.requests = new Requests(holding, reaper, new Pages(file));
        for (int slot = 0; slot < Table.SLOTS; slot++) {
            backups[slot] = new Backup(holding, slot);
        }
    }

    public long id() {
        return holding.mapId();
    }

    public SlotFile file() {
        return file;
    }

    @Override
    public byte @Nullable [] read(int slot, byte[] key, boolean waitsForBackups, boolean backupWillDo) {
        Primary primary = primaries.get(slot);
        Object copy = backupWillDo && primary == null ? inSync.get(slot) : null;
        if (primary == null ? copy == null : !primary.isOpen()) {
            return ASK_PRIMARY;
        }
        SlotFile.Finder finder = file.finder();
        EntryView entry = finder.find(key);
        byte[] value = null;
        if (entry != null && file.isLive(entry) && (value = finder.valueOf(entry)) == null) {
            return ASK_PRIMARY;
        }
        // Partner: the volatile stores that end a role come before any change to the file under the next one.
        VarHandle.acquireFence();
        boolean current = primary == null
                ? inSync.get(slot) == copy
                : primary.mayRead(entry != null && waitsForBackups ? entry.sequence() : 0);
        return current && !file.isDamaged() ? value : ASK_PRIMARY;
    }

    @Override
    public void serve(Request request, Origin origin) {
        int slot = request.operation().slot();
        Primary primary = primaries.get(slot);
        if (primary == null || !Epochs.isCurrent(request.epoch(), primary.epoch())) {
            origin.accept(Reply.refusing(request, Reply.Status.RETRY, "it has another epoch for the slot"));
            return;
        }
        requests.serve(primary, request, origin);
        toPump.set(slot);
    }

    @Override
    public void force() {
        file.force();
    }

    @Override
    public MapStatistics statistics() {
        return file.statistics();
    }

    public void onStreamMessage(Peer from, Kind kind, ByteSource in) {
        int slot = in.readByte() & 0xFF;
        long epoch = in.readLong();
        long streamId = in.readLong();
        if (kind == Kind.ENTRIES) {
            backups[slot].onEntries(from, epoch, streamId, in);
            return;
        }
        Primary primary = primaries.get(slot);
        if (kind == Kind.CHECK) {
            backups[slot].onCheck(from, epoch, streamId, in);
        } else if (primary != null) {
            primary.onAnswer(from.id(), streamId, Answer.of(in.readByte()), in.readLong(), Clock.nowNs());
            if (primary.isChanging()) {
                toReview.set(slot);
            }
        }
        toPump.set(slot);
    }

    /** The reply as it came if this host has stored what it rests on, and otherwise one that has it tried again. */
    public Reply onEarlyReply(ByteSource in) {
        boolean stored = backups[in.readByte() & 0xFF].follows(in.readLong(), in.readLong());
        Reply reply = Reply.read(in);
        return stored ? reply : reply.with(Reply.Status.INTERRUPTED);
    }

    /** Takes a table that names this run of the host, or null to give up every role. */
    public void onTable(Route.@Nullable View newView) {
        Route.View old = view;
        view = newView;
        for (int slot = 0; slot < Table.SLOTS; slot++) {
            if (newView == null) {
                resign(slot);
            } else {
                assign(slot, newView);
            }
        }
        if (newView != null) {
            file.adoptShapes(newView.map().keyShape(), newView.map().valueShape());
            if (old != null) {
                OutOfSyncLog.note(holding.hostId(), old.map(), newView);
            }
        }
        toReview.set(0, Table.SLOTS);
    }

    public void tick(long nowNs) {
        holding.receipts().tick(nowNs);
        reaper.tick(slot -> {
            Primary primary = primaries.get(slot);
            return primary != null && primary.obstacle(true, nowNs) == null;
        });
        for (int i = 0; view != null && i < PURGES_PER_TICK; i++) {
            purge(nextPurge, nowNs);
            nextPurge = (nextPurge + 1) % Table.SLOTS;
        }
        toReview.set(0, Table.SLOTS);
    }

    public int doWork(Commands commands, long nowNs) {
        int work = 0;
        for (int slot = toReview.nextSetBit(0); slot >= 0; slot = toReview.nextSetBit(slot + 1)) {
            review(slot, nowNs);
        }
        if (!toReview.isEmpty()) {
            toReview.clear();
            propose(commands, nowNs);
        }
        for (int slot = toPump.nextSetBit(0); slot >= 0; slot = toPump.nextSetBit(slot + 1), work++) {
            Primary primary = primaries.get(slot);
            toPump.set(slot, primary == null ? backups[slot].advance() : primary.pump(nowNs));
        }
        if (holding.throttle().takeFreedTurn()) {
            toPump.set(0, Table.SLOTS);
        }
        return work;
    }

    public boolean hasWork() {
        return !toPump.isEmpty() || !toReview.isEmpty();
    }

    /** Whether a write that was not waited for has yet to reach a connected backup. */
    public boolean owesChanges() {
        return IntStream.range(0, Table.SLOTS)
                .mapToObj(primaries::get)
                .anyMatch(primary -> primary != null && primary.owesChanges());
    }

    public void addMoves(List<Migration> moves) {
        for (int slot = 0; slot < Table.SLOTS; slot++) {
            Primary primary = primaries.get(slot);
            if (primary != null) {
                primary.addMoves(moves);
            }
        }
    }

    private void assign(int slot, Route.View table) {
        Owners owners = table.map().slots().get(slot);
        boolean mine = owners.inSync().contains(holding.hostId());
        Primary primary = primaries.get(slot);
        if (primary != null && (primary.epoch() != owners.epoch() || !mine)) {
            primary.depose();
            primaries.set(slot, null);
            primary = null;
        }
        if (mine != (inSync.get(slot) != null)) {
            inSync.set(slot, mine ? new Object() : null);
        }
        backups[slot].onTable(owners.epoch(), table.table().revision());
        if (primary != null) {
            primary.onTable(table);
        } else if (mine && owners.primary() == holding.hostId()) {
            primaries.set(slot, new Primary(holding, slot, table, backups[slot].takeOver(owners.handedOver())));
            reaper.forget(slot);
        }
    }

    private void resign(int slot) {
        Primary primary = primaries.getAndSet(slot, null);
        if (primary != null) {
            primary.depose();
        }
        inSync.set(slot, null);
        backups[slot].leave();
        backups[slot].onTable(0, 0);
        holding.receipts().forget(slot);
    }

    private void review(int slot, long nowNs) {
        Primary primary = primaries.get(slot);
        if (primary != null) {
            boolean proposed = primary.proposal() != null;
            primary.review(nowNs);
            hasNewProposal |= !proposed && primary.proposal() != null;
            toPump.set(slot);
        } else if (view != null) {
            cleanUp(slot, view);
            if (backups[slot].isChecking()) {
                toPump.set(slot);
            }
        }
    }

    /** Sends all open proposals as one command. New ones wait for the next revision, which batches them. */
    private void propose(Commands commands, long nowNs) {
        Route.View current = view;
        if (current == null
                || (nowNs < nextResendNs && !(hasNewProposal && current.table().revision() > sentUnder))) {
            return;
        }
        List<Command.Change> changes = new ArrayList<>();
        for (int slot = 0; slot < Table.SLOTS; slot++) {
            Primary primary = primaries.get(slot);
            Command.Change change = primary == null ? null : primary.proposal();
            if (change != null) {
                changes.add(change);
            }
        }
        hasNewProposal = false;
        if (!changes.isEmpty()) {
            commands.send(new Command.Reassign(holding.config().name(), changes));
            sentUnder = current.table().revision();
            nextResendNs = nowNs + Commands.RESEND_NS;
        }
    }

    /** Drops a copy only once the table shows the slot complete on all the hosts that are planned for it. */
    private void cleanUp(int slot, Route.View table) {
        if (inSync.get(slot) != null || file.entries(slot) == 0) {
            return;
        }
        Owners owners = table.map().slots().get(slot);
        if (owners.matches(table.planned().get(slot)) && table.table().isUp(holding.hostId())) {
            holding.migrations()
                    .accept(new Reports.OfMigration(
                            holding.config().name(),
                            slot,
                            holding.hostId(),
                            owners.primary(),
                            Migration.Stage.CLEANUP,
                            0,
                            file.entries(slot)));
            backups[slot].leave();
            holding.receipts().forget(slot);
            file.drop(slot);
        }
    }

    /** A backup needs no tombstones: once promoted, it brings the others into line by comparing, not by the feed. */
    private void purge(int slot, long nowNs) {
        if (!file.hasTombstones(slot)) {
            return;
        }
        Primary primary = primaries.get(slot);
        if (primary == null ? !backups[slot].isChecking() : primary.obstacle(true, nowNs) == null) {
            file.purge(slot, primary == null ? file.sequence(slot) : primary.purgeLimit());
        }
    }
}

package io.mirrormap.partition.slot;

import io.mirrormap.partition.Migration;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.request.Operation;
import io.mirrormap.partition.request.Origin;
import io.mirrormap.partition.request.Reply;
import io.mirrormap.partition.request.Route;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.Member;
import io.mirrormap.partition.table.Owners;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * This host as the primary of one slot, for one epoch: which backups it waits for, and when a reply may leave.
 *
 * <p>The hosts that it waits for, the <i>needed</i> ones, always include all that the committed table could promote. A
 * host is needed before its addition is proposed, and stays needed until its removal is committed. So whoever is
 * promoted has every acknowledged write, and has given this host a lease that it will wait out.
 *
 * <p>Replicator thread only, except {@link #isOpen} and {@link #mayRead}.
 */
final class Primary {
    /** A reply that waits until its backups have the change at {@code sequence}. */
    private record Waiter(long sequence, int backups, boolean wrote, long sinceNs, Reply reply, Origin to) {}

    private final Holding holding;
    private final int slot;
    private final long epoch;
    private final long notBeforeNs;
    private final List<BackupStream> streams = new ArrayList<>();
    private final List<Waiter> waiters = new ArrayList<>();

    private Route.View view;
    private Owners owners;
    private Command.@Nullable Change proposal;

    /** Hosts that are being added, each with the sequence that it must confirm first. */
    private final List<Joiner> joiners = new ArrayList<>();

    private record Joiner(BackupStream stream, long sequence) {}

    private int[] needed = new int[0];

    /** Whether every in-sync copy has been found equal to this one, or made so, since the epoch began. */
    private boolean reconciled;

    private boolean handingOver;

    /** Whether the table has the slot where the placement wants it. */
    private boolean settled;

    /** The needed hosts while the slot is open for requests, otherwise null. */
    private volatile int @Nullable [] open;

    /** Every change through this sequence is on every needed host. */
    private volatile long committed;

    /** {@code notBeforeNs} is when the last lease of an earlier primary ends. */
    Primary(Holding holding, int slot, Route.View view, long notBeforeNs) {
        this.holding = holding;
        this.slot = slot;
        this.view = view;
        this.owners = view.map().slots().get(slot);
        this.epoch = owners.epoch();
        this.notBeforeNs = notBeforeNs;
        this.settled = owners.matches(view.planned().get(slot));
        holding.receipts().beginEpoch(slot, epoch);
        findNeeded();
    }

    long epoch() {
        return epoch;
    }

    /** Whether a read may start. Before the slot first opens, its file may hold what no backup has. Any thread. */
    boolean isOpen() {
        return open != null;
    }

    /** Whether what was just read from the file, at that sequence, is current. Any thread. */
    boolean mayRead(long sequence) {
        int[] hosts = open;
        return hosts != null && sequence <= committed && holding.leases().hold(hosts, Clock.nowNs());
    }

    /** Why a new request cannot be taken now, or null if it can. */
    @Nullable
    String obstacle(boolean writes, long nowNs) {
        if (open == null) {
            return handingOver ? "the slot is moving" : "the slot is changing hands";
        }
        if (!holding.leases().hold(needed, nowNs)) {
            return holding.leases().hasMajority(nowNs) ? "a backup is not answering" : "it has no majority in reach";
        }
        for (int i = 0; writes && i < streams.size(); i++) {
            if (streams.get(i).isDigesting()) {
                return "the slot's copies are being compared";
            }
        }
        return null;
    }

    /** Whether the map is strict and the slot has fewer in-sync copies than it should. */
    boolean lacksCopies() {
        return holding.strict() && owners.inSync().size() < view.map().replicationFactor();
    }

    /** Sends the reply once the change at that sequence is safe, and a lease shows that nobody has taken over. */
    void replyWhenSafe(long sequence, int backups, boolean wrote, Reply reply, Origin to, long nowNs) {
        waiters.add(new Waiter(sequence, backups, wrote, nowNs, reply, to));
    }

    /** The change that this slot wants committed, until a table shows that it was, or no longer can be. */
    Command.@Nullable Change proposal() {
        return proposal;
    }

    /** Whether a change has yet to reach a backup that can be reached. */
    boolean owesChanges() {
        return reconciled
                && committed < holding.file().sequence(slot)
                && Arrays.stream(needed)
                        .allMatch(hostId -> holding.peers().get(hostId).isUp());
    }

    long purgeLimit() {
        return streams.stream().mapToLong(BackupStream::purgeLimit).reduce(committed, Math::min);
    }

    void addMoves(List<Migration> moves) {
        for (BackupStream stream : streams) {
            Migration move = stream.move();
            if (move != null) {
                moves.add(move);
            }
        }
    }

    void onTable(Route.View newView) {
        view = newView;
        owners = view.map().slots().get(slot);
        settled = owners.matches(view.planned().get(slot));
        if (proposal != null && Math.max(owners.changedAt(), view.table().hostsChangedAt()) > proposal.seenRevision()) {
            proposal = null;
        }
        if (proposal == null) {
            joiners.removeIf(this::hasJoinedOrLapsed);
        }
        findNeeded();
    }

    private boolean hasJoinedOrLapsed(Joiner joiner) {
        if (owners.inSync().contains(joiner.stream.hostId())) {
            joiner.stream.report(Migration.Stage.DONE);
            return true;
        }
        return !isCheckedUnderThisPlacement(joiner.stream);
    }

    void onAnswer(int hostId, long streamId, Answer answer, long through, long nowNs) {
        BackupStream stream = streamTo(hostId);
        if (stream != null) {
            stream.onAnswer(streamId, answer, through, nowNs);
        }
    }

    /** Opens and closes streams to suit the table, and decides what to ask of it next. */
    void review(long nowNs) {
        if (nowNs < notBeforeNs || isAtRest(nowNs)) {
            return;
        }
        matchStreams(nowNs);
        if (proposal == null) {
            joiners.removeIf(joiner -> !joiner.stream.isLive() || hasFailed(joiner.stream, nowNs));
            // Cut off from the majority, this host is the one that has failed, and must not cast out its backups.
            proposal = holding.leases().hasMajority(nowNs) ? nextChange(nowNs) : null;
        }
        findNeeded();
    }

    /** The usual case at every tick, told without allocating: the slot is where it should be, and all is well. */
    private boolean isAtRest(long nowNs) {
        boolean well =
                settled && proposal == null && joiners.isEmpty() && !handingOver && streams.size() == needed.length;
        for (int i = 0; well && i < needed.length; i++) {
            BackupStream stream = streamTo(needed[i]);
            well = stream != null && stream.life() == lifeOf(needed[i]) && !hasFailed(stream, nowNs);
        }
        return well;
    }

    /** Sends changes to the backups and replies to the callers, and returns whether there is more to do at once. */
    boolean pump(long nowNs) {
        boolean more = false;
        boolean allLive = nowNs >= notBeforeNs;
        long safe = holding.file().sequence(slot);
        for (int i = 0; i < streams.size(); i++) {
            BackupStream stream = streams.get(i);
            more |= stream.pump(
                    isNeeded(stream.hostId()),
                    view.table().migrationPaused(),
                    view.table().revision(),
                    nowNs);
        }
        for (int hostId : needed) {
            BackupStream stream = streamTo(hostId);
            allLive &= stream != null && stream.isLive();
            safe = Math.min(safe, stream == null ? 0 : stream.confirmed());
        }
        if (safe > committed) {
            committed = safe;
        }
        if (allLive && !reconciled) {
            reconciled = true;
            findNeeded();
        }
        if (!waiters.isEmpty()) {
            releaseReplies();
        }
        return more;
    }

    /** Whether {@link #review} may have something to decide as soon as a stream has moved on. */
    boolean isChanging() {
        return proposal == null && !settled;
    }

    /** The epoch is over. Callers that wait will ask the new primary, whose receipts tell what became of them. */
    void depose() {
        open = null;
        streams.forEach(BackupStream::giveUpTurn);
        waiters.forEach(waiter -> waiter.to.accept(waiter.reply.with(Reply.Status.INTERRUPTED)));
        waiters.clear();
    }

    private void releaseReplies() {
        // Read after the entries were: a lease that holds now held then.
        long nowNs = Clock.nowNs();
        boolean leased = holding.leases().hold(needed, nowNs) && !holding.file().isDamaged();
        int kept = 0;
        for (int i = 0; i < waiters.size(); i++) {
            Waiter waiter = waiters.get(i);
            if (leased && tryReply(waiter)) {
                continue;
            }
            if (nowNs - waiter.sinceNs > holding.peers().failureTimeoutNs()) {
                waiter.to.accept(waiter.reply.with(Reply.Status.INTERRUPTED));
            } else {
                waiters.set(kept++, waiter);
            }
        }
        while (waiters.size() > kept) {
            waiters.remove(waiters.size() - 1);
        }
    }

    private boolean tryReply(Waiter waiter) {
        if (waiter.wrote && lacksCopies()) {
            return false;
        }
        if (isSafe(waiter)) {
            waiter.to.accept(waiter.reply);
            return true;
        }
        BackupStream only = needed.length == 1 && needed[0] == waiter.to.peer() ? streamTo(needed[0]) : null;
        return only != null && only.replyEarly(waiter.sequence, waiter.reply);
    }

    private boolean isSafe(Waiter waiter) {
        if (waiter.sequence <= committed) {
            return true;
        }
        int have = 0;
        for (int i = 0; waiter.backups != Operation.ALL_BACKUPS && i < streams.size(); i++) {
            BackupStream stream = streams.get(i);
            if (stream.confirmed() >= waiter.sequence && owners.inSync().contains(stream.hostId())) {
                have++;
            }
        }
        return have >= waiter.backups;
    }

    private void matchStreams(long nowNs) {
        List<Integer> planned = view.planned().get(slot);
        for (int i = streams.size() - 1; i >= 0; i--) {
            BackupStream stream = streams.get(i);
            int hostId = stream.hostId();
            if (stream.life() != lifeOf(hostId) || !(isNeeded(hostId) || planned.contains(hostId))) {
                stream.giveUpTurn();
                streams.remove(i);
            } else if (!isNeeded(hostId) && stream.isLive() && !isCheckedUnderThisPlacement(stream)) {
                stream.restart(0);
            }
        }
        for (int hostId : needed) {
            openStream(hostId, nowNs);
        }
        // Moves wait until the slot serves again.
        for (int i = 0; reconciled && i < planned.size(); i++) {
            openStream(planned.get(i), nowNs);
        }
    }

    private void openStream(int hostId, long nowNs) {
        if (hostId != holding.hostId() && streamTo(hostId) == null) {
            streams.add(new BackupStream(holding, slot, epoch, hostId, lifeOf(hostId), nowNs));
        }
    }

    /** In order of urgency: drop backups that have failed, add hosts that have caught up, and last give the slot up. */
    private Command.@Nullable Change nextChange(long nowNs) {
        List<Integer> planned = view.planned().get(slot);
        handingOver = false;
        if (settled && streams.stream().noneMatch(stream -> hasFailed(stream, nowNs))) {
            return null;
        }
        List<Integer> working = new ArrayList<>(owners.inSync());
        streams.stream()
                .filter(stream -> hasFailed(stream, nowNs))
                .forEach(stream -> working.remove(Integer.valueOf(stream.hostId())));
        if (working.size() < owners.inSync().size()) {
            return change(holding.hostId(), working);
        }
        for (BackupStream stream : streams) {
            if (!isNeeded(stream.hostId()) && mayJoin(stream, nowNs)) {
                joiners.add(new Joiner(stream, holding.file().sequence(slot)));
                stream.report(Migration.Stage.COMMIT);
            }
        }
        joiners.stream()
                .filter(joiner -> joiner.stream.confirmed() >= joiner.sequence)
                .forEach(joiner -> working.add(joiner.stream.hostId()));
        if (working.size() > owners.inSync().size()) {
            return change(holding.hostId(), working);
        }
        return planned.isEmpty() || view.table().migrationPaused() || !working.containsAll(planned)
                ? null
                : handOver(planned);
    }

    /** The new primary serves without waiting for a lease, so this one stops first, with every change confirmed. */
    private Command.@Nullable Change handOver(List<Integer> planned) {
        if (planned.get(0) == holding.hostId()) {
            return change(holding.hostId(), planned);
        }
        handingOver = reconciled && streams.stream().allMatch(BackupStream::isLive);
        boolean quiet = waiters.isEmpty() && committed == holding.file().sequence(slot);
        return handingOver && quiet ? change(planned.get(0), planned) : null;
    }

    private Command.Change change(int primary, List<Integer> inSync) {
        return new Command.Change(slot, view.table().revision(), primary, List.copyOf(inSync));
    }

    private boolean mayJoin(BackupStream stream, long nowNs) {
        return stream.isLive() && isCheckedUnderThisPlacement(stream) && !hasFailed(stream, nowNs);
    }

    /** Under another placement the host may have dropped its copy since it was compared. */
    private boolean isCheckedUnderThisPlacement(BackupStream stream) {
        return stream.checkedAtRevision() >= view.table().hostsChangedAt();
    }

    private boolean hasFailed(BackupStream stream, long nowNs) {
        return !view.table().isUp(stream.hostId())
                || holding.peers().isSilent(stream.hostId(), nowNs)
                || stream.stalledNs(nowNs) > holding.peers().failureTimeoutNs() * 3 / 2;
    }

    private void findNeeded() {
        needed = Stream.concat(owners.inSync().stream(), joiners.stream().map(joiner -> joiner.stream.hostId()))
                .mapToInt(Integer::intValue)
                .filter(hostId -> hostId != holding.hostId())
                .toArray();
        open = reconciled && !handingOver ? needed : null;
    }

    private boolean isNeeded(int hostId) {
        for (int id : needed) {
            if (id == hostId) {
                return true;
            }
        }
        return false;
    }

    private long lifeOf(int hostId) {
        Member member = view.table().member(hostId);
        return member == null || member.life() == 0 ? -1 : member.life();
    }

    private @Nullable BackupStream streamTo(int hostId) {
        for (int i = 0; i < streams.size(); i++) {
            if (streams.get(i).hostId() == hostId) {
                return streams.get(i);
            }
        }
        return null;
    }
}

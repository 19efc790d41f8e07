package io.mirrormap.replication.protocol;

import io.mirrormap.MapFullException;
import io.mirrormap.feed.Replica;
import io.mirrormap.replication.spi.AuditLog;
import io.mirrormap.store.Lookahead;
import io.mirrormap.store.PeerState;
import io.mirrormap.store.Store;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The replication of one map, to all peers. Its public methods may be called from any thread. */
public final class MapReplication {
    private static final long PROBLEM_NS = TimeUnit.SECONDS.toNanos(5);

    final Store store;
    final Replica replica;
    final @Nullable AuditLog audit;
    final PeerRecord[] peers;
    final ChangeWatch watch;
    final Alarm alarm;
    final Urgency urgency;
    final Lookahead lookahead;
    final Ledger ledger;
    final Flusher flusher;
    final Purger purger;
    volatile @Nullable ConflictObserver conflictObserver;

    private final Context context;
    private final String name;
    private final @Nullable PeerRecord[] peersById = new PeerRecord[256];
    private final List<Channel> open = new ArrayList<>();
    private final List<Opening.Floor> floorsToRaise = new ArrayList<>();
    private String keyShape;
    private String valueShape;
    private long writeFailedNs;
    private volatile String staleness = "";
    private volatile String writeFailure = "";

    MapReplication(Context context, String name, Store store, Replica replica, @Nullable AuditLog audit) {
        this.context = context;
        this.name = name;
        this.store = store;
        this.replica = replica;
        this.audit = audit;
        EngineSettings settings = context.settings;
        long[] members = new long[4];
        IntStream.of(settings.members).forEach(id -> members[id >>> 6] |= 1L << id);
        markReturningHosts(store, settings.members);
        replica.join(settings.hostId, members);
        peers = IntStream.of(settings.members)
                .filter(id -> id != settings.hostId)
                .mapToObj(id -> new PeerRecord(id, replica.peer(id)))
                .toArray(PeerRecord[]::new);
        for (PeerRecord peer : peers) {
            peersById[peer.hostId] = peer;
        }
        keyShape = store.keyShape();
        valueShape = store.valueShape();
        watch = new ChangeWatch(replica, peers);
        alarm = new Alarm(context, store);
        urgency = new Urgency(context, store.acknowledgements());
        lookahead = new Lookahead(store.file());
        ledger = new Ledger(store, replica, settings.hostId);
        flusher = new Flusher(context, this);
        purger = new Purger(context, this);
        if (isStale(store)) {
            staleness = describeStaleness();
        }
        replica.onChange(context.environment::wake);
    }

    /** Runs before the file takes the new members, so that a crash in between repeats it. */
    private static void markReturningHosts(Store store, int[] members) {
        int[] former = store.members();
        IntStream.of(members)
                .filter(id -> IntStream.of(former).noneMatch(other -> other == id))
                .mapToObj(store::peerIfPresent)
                .filter(Objects::nonNull)
                .forEach(PeerRecord::markLapsed);
    }

    /** Whether the file was found to have missed a purge. It must be set aside, and never replicates again. */
    public static boolean isStale(Store store) {
        return Ledger.isMarkedStale(store);
    }

    /** The map's name. */
    public String name() {
        return name;
    }

    /** Whether the map's link to a peer is down (0), connecting (1), catching up (2) or live (3). */
    public int state(int hostId) {
        return record(hostId).state;
    }

    /** How many changes the peer has not acknowledged. The store must be open. */
    public long lag(int hostId) {
        PeerRecord record = record(hostId);
        long lag = 0;
        for (int segment = 0; segment < Wire.SEGMENTS; segment++) {
            lag += Math.max(0, store.sequence(segment) - record.acknowledged(segment));
        }
        return lag;
    }

    /** When the peer was last heard, to within a heartbeat, in microseconds since the epoch; 0 if never. */
    public long lastContactMicros(int hostId) {
        return record(hostId).lastContactMicros;
    }

    /** One of the counts for a peer. */
    public long count(int hostId, Counter counter) {
        return record(hostId).count(counter);
    }

    /** What keeps this map from replicating as it should, other than a peer being down; empty if nothing does. */
    public String problem() {
        RuntimeException flushFailure = flusher.failure();
        return Stream.concat(
                        Stream.of(staleness, writeFailure, flushFailure == null ? "" : this + ": " + flushFailure),
                        Stream.of(peers).map(peer -> peer.refusal))
                .filter(problem -> !problem.isEmpty())
                .findFirst()
                .orElse("");
    }

    /** Sets who hears of conflicts; null for nobody. */
    public void conflictListener(@Nullable ConflictObserver observer) {
        conflictObserver = observer;
    }

    @Override
    public String toString() {
        return "map \"" + name + "\"";
    }

    PeerRecord record(int hostId) {
        PeerRecord record = hostId > 0 && hostId < peersById.length ? peersById[hostId] : null;
        if (record == null) {
            throw new IllegalArgumentException("host " + hostId + " is not a peer");
        }
        return record;
    }

    boolean hasPeer(int hostId) {
        return peersById[hostId] != null;
    }

    int doWork() {
        alarm.disarm();
        if (!alarm.isGathering()) {
            long before = watch.changes();
            watch.observeAll();
            alarm.onLocalChanges(watch.changes() - before);
        }
        if (!watch.changed.isEmpty()) {

            purger.onChanged();
            if (!valueShape.equals(store.valueShape()) || !keyShape.equals(store.keyShape())) {
                announceShapes();
            }
            for (int i = 0; i < open.size(); i++) {
                open.get(i).onChanged(watch.changed);
            }
            watch.changed.clear();
        }
        if (!floorsToRaise.isEmpty()) {
            floorsToRaise.removeIf(floor -> replica.raiseFloor(floor.segment(), floor.stamp()));
        }
        return isStale() ? 0 : purger.doWork() + flusher.doWork();
    }

    void tick() {
        announceShapes();
        if (context.nowNs() - writeFailedNs > PROBLEM_NS) {
            writeFailure = "";
        }
    }

    long arm() {
        return alarm.arm(watch.changes());
    }

    boolean isDrained() {
        return Stream.of(peers).allMatch(peer -> peer.state == PeerState.DOWN || lag(peer.hostId) == 0);
    }

    Stream<CompletableFuture<RepairResult>> repair(RepairMode mode) {
        return Stream.of(peers).map(peer -> {
            Channel channel = peer.channel;
            return channel != null
                    ? channel.repair(mode)
                    : CompletableFuture.completedFuture(
                            new RepairResult(name, peer.hostId, 0, 0, 0, "the peer is not connected"));
        });
    }

    void onChannelOpened(Channel channel) {
        open.add(channel);
        channel.record.channel = channel;
    }

    void onChannelClosed(Channel channel) {
        if (open.remove(channel)) {
            channel.record.channel = null;
            purger.stop();
        }
    }

    boolean isFullMesh() {
        return open.size() == peers.length;
    }

    /** A hash of the ids and incarnations of all members. */
    long memberSet() {
        long hash = Wire.mix(Wire.mix(store.incarnation()) + context.settings.hostId);
        for (PeerRecord peer : peers) {
            hash += Wire.mix(Wire.mix(peer.incarnation()) + peer.hostId);
        }
        return hash;
    }

    /** The files in the ledger that no member uses now. */
    List<Ledger.Line> formerFiles() {
        return ledger.files().stream().filter(line -> !isInUse(line)).toList();
    }

    /** Whether a peer has retired most of this host's cluster, which is likelier a wrong config than the truth. */
    boolean areMostRetiredBy(int peerHostId, List<Ledger.Line> demands) {
        int[] members = context.settings.members;
        long retired = IntStream.of(members)
                .filter(id -> id != peerHostId)
                .mapToObj(id ->
                        demands.stream().filter(line -> line.hostId() == id).toList())
                .filter(files -> !files.isEmpty() && files.stream().allMatch(line -> line.pledge() == Ledger.BARRED))
                .count();
        return 2 * retired > members.length;
    }

    private boolean isInUse(Ledger.Line file) {
        PeerRecord peer = peersById[file.hostId()];
        return peer == null
                ? file.hostId() == context.settings.hostId && file.incarnation() == store.incarnation()
                : file.incarnation() == peer.incarnation();
    }

    void raiseFloors(List<Opening.Floor> floors) {
        for (Opening.Floor floor : floors) {
            if (floor.stamp() > replica.floor(floor.segment()) && !replica.raiseFloor(floor.segment(), floor.stamp())) {
                floorsToRaise.removeIf(other -> other.segment() == floor.segment() && other.stamp() <= floor.stamp());
                floorsToRaise.add(floor);
            }
        }
    }

    /** Tells the peers of shapes that a process of this host, or another peer, has brought. */
    void announceShapes() {
        keyShape = store.keyShape();
        valueShape = store.valueShape();
        for (int i = 0; i < open.size(); i++) {
            open.get(i).announceShapes(keyShape, valueShape);
        }
    }

    void onWriteFailed(MapFullException failure) {
        writeFailedNs = context.nowNs();
        writeFailure = this + " cannot take entries from its peers: " + failure.getMessage();
        context.log.log(Level.ERROR, "full " + name, writeFailure);
    }

    void onFailure(RuntimeException failure) {
        purger.stop();
        writeFailedNs = context.nowNs();
        writeFailure = this + " failed: " + failure;
        context.log.error("failure " + name, writeFailure, failure);
        context.listener.onFailure(failure);
    }

    boolean isStale() {
        return !staleness.isEmpty();
    }

    String staleness() {
        return staleness;
    }

    void markStale() {
        if (!isStale()) {
            ledger.markStale();
            staleness = describeStaleness();
            context.log.log(Level.ERROR, "stale " + name, staleness);
            List.copyOf(open).forEach(channel -> channel.refuse(false, staleness));
            context.listener.onStaleFile(name, staleness);
        }
    }

    private String describeStaleness() {
        return store.path() + " on host " + context.settings.hostId + " is an old copy, or the file of a retired host,"
                + " and could bring deleted keys back; it is set aside and rebuilt from the peers when the node starts"
                + " with no other process attached";
    }
}

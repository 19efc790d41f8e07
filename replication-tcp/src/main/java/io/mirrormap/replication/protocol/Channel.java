package io.mirrormap.replication.protocol;

import io.mirrormap.MapFileException;
import io.mirrormap.store.PeerState;
import io.mirrormap.store.Store;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One map on one link.
 *
 * <p>Each side sends OPEN, acts on the other's, and answers READY. Entries flow once READY has arrived, so a side never
 * erases the signs of its own rollback before the peer has reset its cursors.
 */
final class Channel {
    private enum Phase {
        OFFERED,
        ACCEPTED,
        OPEN,
        CLOSED
    }

    final MapReplication map;
    final PeerRecord record;

    private final Context context;
    private final Session session;
    private final int number;
    private Phase phase = Phase.OFFERED;
    private @Nullable Exchange exchange;
    private long heardByPeer;
    private String announcedKeyShape = "";
    private String announcedValueShape = "";

    Channel(Context context, MapReplication map, Session session, int number) {
        this.context = context;
        this.map = map;
        this.session = session;
        this.number = number;
        record = map.record(session.peer.hostId);
    }

    static void writeRefusal(FrameWriter out, String name, boolean stale, String reason) {
        out.begin(FrameType.REFUSE_MAP).putText(name).putByte(stale ? 1 : 0);
        out.putText(EventLog.printable(reason)).end();
    }

    FrameWriter begin(FrameType type) {
        return out().begin(type, number);
    }

    FrameWriter out() {
        return session.connection.out;
    }

    int number() {
        return number;
    }

    int allowance() {
        return session.allowance();
    }

    long clockSkewMicros() {
        return session.peer.clockSkewMicros;
    }

    void offer() {
        Store store = map.store;
        announcedKeyShape = store.keyShape();
        announcedValueShape = store.valueShape();
        List<Opening.Floor> floors = IntStream.range(0, Wire.SEGMENTS)
                .filter(segment -> map.replica.floor(segment) > 0)
                .mapToObj(segment -> new Opening.Floor(segment, map.replica.floor(segment)))
                .toList();
        new Opening(
                        map.name(),
                        announcedKeyShape,
                        announcedValueShape,
                        record.mustStartOver(map.replica.salvages()),
                        record.tallySent(),
                        record.incarnation(),
                        record.tallyHeard(),
                        floors,
                        map.ledger.credentials(),
                        map.isStale() ? List.of() : map.ledger.demands())
                .write(out(), number);
        record.lastContact(context.environment.epochMicros());
        enter(PeerState.CONNECTING);
    }

    void onOpen(Opening opening) {
        if (phase == Phase.CLOSED) {
            return;
        }
        if (phase != Phase.OFFERED) {
            throw new ProtocolException("it opened " + map + " twice");
        }
        if (acceptsFiles(opening) && adoptsShapes(opening.keyShape(), opening.valueShape())) {
            opening.demands().forEach(map.ledger::demand);
            opening.credentials().forEach(map.ledger::addSource);
            map.raiseFloors(opening.floors());
            resumeOrReset(opening);
            phase = Phase.ACCEPTED;
            begin(FrameType.READY).end();
        }
    }

    void onFrame(Frame frame) {
        if (phase == Phase.CLOSED) {
            return;
        }
        if (exchange != null && frame.type() == FrameType.SHAPES) {
            adoptsShapes(frame.getText(), frame.getText());
        } else if (exchange != null) {
            exchange.onFrame(frame);
        } else if (phase == Phase.ACCEPTED && frame.type() == FrameType.READY) {
            onReady();
        } else {
            throw new ProtocolException("it sent " + frame.type() + " before " + map + " was open");
        }
    }

    void onRefused(boolean stale, String reason) {
        if (phase != Phase.CLOSED) {
            report("was refused by", reason);
            close(reason);
            if (stale) {
                map.markStale();
            }
        }
    }

    void onChanged(SegmentSet segments) {
        if (exchange != null) {
            exchange.sender.onChanged(segments);
        }
    }

    int doWork() {
        return exchange == null ? 0 : exchange.doWork();
    }

    void answerAll() {
        if (exchange != null) {
            exchange.answerAll();
        }
    }

    CompletableFuture<RepairResult> repair(RepairMode mode) {
        return Objects.requireNonNull(exchange).comparer.enqueue(mode);
    }

    void announceShapes(String keyShape, String valueShape) {
        if (!keyShape.equals(announcedKeyShape) || !valueShape.equals(announcedValueShape)) {
            announcedKeyShape = keyShape;
            announcedValueShape = valueShape;
            begin(FrameType.SHAPES).putText(keyShape).putText(valueShape).end();
        }
    }

    /** Ends this map's traffic on the link, on both sides. The link and its other maps go on. */
    void refuse(boolean peerIsStale, String reason) {
        writeRefusal(out(), map.name(), peerIsStale, reason);
        report("refused", reason);
        close(reason);
    }

    void close(String reason) {
        if (phase != Phase.CLOSED) {
            phase = Phase.CLOSED;
            record.add(Counter.FAILURES, session.connection.hasEndedInOrder() ? 0 : 1);
            map.onChannelClosed(this);
            Exchange ended = exchange;
            exchange = null;
            enter(PeerState.DOWN);
            if (ended != null) {
                ended.close(reason);
            }
        }
    }

    void enter(int state) {
        record.state = state;
        record.stored.state(state);
        context.listener.onPeerState(map.name(), record.hostId, state);
    }

    private void onReady() {
        if (map.isStale()) {
            refuse(false, map.staleness());
            return;
        }
        phase = Phase.OPEN;
        record.onPeerReady(heardByPeer, map.replica.salvages());
        record.refusal = "";
        map.watch.observeAll();
        exchange = new Exchange(context, this);
        map.onChannelOpened(this);
        announceShapes(map.store.keyShape(), map.store.valueShape());
        enter(PeerState.CATCHING_UP);
    }

    /** Checks each side's file against the other's ledger. */
    private boolean acceptsFiles(Opening opening) {
        long askedOfPeer = Ledger.unmetDemand(map.ledger.demands(), opening.credentials());
        long askedOfUs = Ledger.unmetDemand(opening.demands(), map.ledger.credentials());
        boolean guarded = context.has(Safeguard.STALE_FILE);
        boolean theirsIsStale = guarded && askedOfPeer > 0;
        boolean oursIsStale = guarded && askedOfUs > 0;
        boolean split = oursIsStale
                && (theirsIsStale
                        ? askedOfUs == Ledger.BARRED || askedOfPeer == Ledger.BARRED
                        : map.areMostRetiredBy(record.hostId, opening.demands()));
        if (oursIsStale && !theirsIsStale && !split) {
            map.markStale();
        }
        if (map.isStale()) {
            refuse(false, map.staleness());
        } else if (theirsIsStale && !oursIsStale) {
            refuse(true, "the file of host " + record.hostId + " missed a purge, and must be set aside");
        } else if (split) {
            refuse(
                    false,
                    "host " + record.hostId + " has purged tombstones in a cluster without host "
                            + context.settings.hostId
                            + ", and it is not clear whose data should stay; stop one side and move its map files away");
        } else if (oursIsStale) {
            // Both were restored, from copies taken side by side. Setting both aside would keep nothing.
            map.ledger.raisePledge(askedOfUs);
        }
        return phase != Phase.CLOSED;
    }

    private boolean adoptsShapes(String keyShape, String valueShape) {
        try {
            map.store.adoptShapes(keyShape, valueShape);
        } catch (MapFileException e) {
            refuse(
                    false,
                    "hosts " + context.settings.hostId + " and " + record.hostId + " use other codecs: "
                            + e.getMessage());
            return false;
        }
        map.announceShapes();
        return true;
    }

    private void resumeOrReset(Opening opening) {
        boolean knowsUs = opening.peerIncarnation() == map.store.incarnation();
        boolean knownToUs = opening.incarnation() == record.incarnation();
        heardByPeer = knowsUs ? opening.tallyHeard() : 0;
        boolean rolledBack = opening.startOver()
                || record.mustStartOver(map.replica.salvages())
                || heardByPeer > record.tallySent()
                || (knownToUs && record.tallyHeard() > opening.tallySent());
        boolean otherFile = !knownToUs || !knowsUs;
        if (record.incarnation() == 0
                || (otherFile ? context.has(Safeguard.INCARNATION) : rolledBack && context.has(Safeguard.ROLLBACK))) {
            if (record.incarnation() != 0) {
                String cause = otherFile
                        ? "one of the two files is new"
                        : "one of the two files went back in time, or its host was retired";
                String message = "copying all of " + map + " to host " + record.hostId + ", because " + cause;
                context.log.log(Level.INFO, "copy " + record.hostId + map.name(), message);
            }
            map.watch.observeAll();
            record.reset(opening.incarnation(), map.watch);
        }
        record.meet(opening.incarnation());
    }

    private void report(String verb, String reason) {
        String text = map + " " + verb + " host " + record.hostId + ": " + EventLog.printable(reason);
        record.refusal = text;
        context.log.log(Level.WARNING, verb + record.hostId + map.name(), text);
        context.listener.onRefused(record.hostId, text);
    }
}

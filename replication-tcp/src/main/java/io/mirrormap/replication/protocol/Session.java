package io.mirrormap.replication.protocol;

import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A link after its handshake: one channel for each map, the heartbeat, and repairs asked for from afar. */
final class Session {
    private static final long REOPEN_AFTER_NS = TimeUnit.SECONDS.toNanos(30);

    final Connection connection;
    final Peer peer;
    final long instance;
    final Heartbeat heartbeat;
    final RemoteRepair remoteRepair;

    private final Context context;
    private final List<MapReplication> maps;
    /** In the order of this side's numbers for the maps. */
    private final List<Channel> channels = new ArrayList<>();
    /** In the order of the other side's numbers; null for a map that this side lacks. */
    private final List<@Nullable Channel> offered = new ArrayList<>();

    private int firstServed;
    private boolean anyFailed;
    private long failedNs;

    Session(Context context, Connection connection, Peer peer, long instance, List<MapReplication> maps) {
        this.context = context;
        this.connection = connection;
        this.peer = peer;
        this.instance = instance;
        this.maps = maps;
        heartbeat = new Heartbeat(context, peer);
        remoteRepair = new RemoteRepair(context, connection, maps);
    }

    void start() {
        heartbeat.beat();
        for (MapReplication map : maps) {
            if (map.hasPeer(peer.hostId)) {
                channels.add(new Channel(context, map, this, channels.size()));
            }
        }
        channels.forEach(Channel::offer);
    }

    void onFrame(Frame frame) {
        switch (frame.type()) {
            case HELLO -> throw new ProtocolException("it sent HELLO twice");
            case PING -> heartbeat.onPing(frame);
            case PONG -> peer.rivalProven |= heartbeat.onPong(frame);
            case REPAIR_REQUEST, REPAIR_RESULT, REPAIR_DONE -> remoteRepair.onFrame(frame);
            case MESSAGE -> onMessage(frame);
            case OPEN -> onOpen(frame);
            case REFUSE_MAP -> onMapRefused(frame);
            default -> {
                Channel channel = frame.map() < offered.size() ? offered.get(frame.map()) : null;
                if (channel == null) {
                    throw new ProtocolException("it sent " + frame.type() + " for a map that is not open");
                }
                try {
                    channel.onFrame(frame);
                } catch (RuntimeException e) {
                    fail(channel, e);
                }
            }
        }
    }

    /** Returns the work done for the maps. */
    int doWork() {
        heartbeat.write(connection.out);
        int count = channels.size();
        int work = 0;
        long turnsAtStart = context.turns;
        int index = firstServed;
        for (int served = 0; served < count; served++) {
            long turnsBefore = context.turns;
            try {
                work += channels.get(index).doWork();
            } catch (RuntimeException e) {
                fail(channels.get(index), e);
            }
            index = index + 1 == count ? 0 : index + 1;
            if (turnsBefore == turnsAtStart && context.turns != turnsBefore) {
                firstServed = index;
            }
        }
        return work;
    }

    /** How many bytes of entries may be added to the link's buffer now. */
    int allowance() {
        connection.charge();
        int room = context.batchBytes - connection.out.pending();
        if (room <= 0) {
            context.wakeAt(context.nowNs());
            return 0;
        }
        int allowed = peer.throttle.allowance(context);
        return allowed == 0 ? 0 : Math.min(Math.min(room, allowed), context.nodeThrottle.allowance(context));
    }

    void tick(long lastContactMicros) {
        if (anyFailed && context.nowNs() - failedNs > REOPEN_AFTER_NS) {
            connection.leave(Connection.Farewell.LEAVING, "a map that failed is tried again on a new link");
            return;
        }
        heartbeat.beat();
        for (int i = 0; i < channels.size(); i++) {
            channels.get(i).record.lastContact(lastContactMicros);
        }
    }

    /** Writes the acknowledgements that were held back, so that the peer need not send those entries again. */
    void answerAll() {
        channels.forEach(Channel::answerAll);
    }

    void close(String reason) {
        channels.forEach(channel -> channel.close(reason));
        remoteRepair.close(reason);
    }

    /** Trouble with one map's file stops that map only. A broken protocol ends the link. */
    private void fail(Channel channel, RuntimeException failure) {
        if (failure instanceof ProtocolException) {
            throw failure;
        }
        connection.out.cancel();
        channel.map.onFailure(failure);
        channel.refuse(false, "its file on host " + context.settings.hostId + " failed: " + failure);
        failedNs = anyFailed ? failedNs : context.nowNs();
        anyFailed = true;
    }

    private void onMessage(Frame frame) {
        ExtensionPort port = context.extensionPort;
        if (port == null) {
            throw new ProtocolException("host " + context.settings.hostId + " has no partitioned map in its config");
        }
        int length = frame.remaining();
        port.extension.onMessage(peer.number, frame.array(), frame.take(length), length);
    }

    private void onOpen(Frame frame) {
        if (frame.map() != offered.size() || peer.hostId == 0) {
            throw new ProtocolException("it opened a map out of turn");
        }
        Opening opening = Opening.read(frame);
        Channel channel = named(opening.name());
        offered.add(channel);
        if (channel != null) {
            try {
                channel.onOpen(opening);
            } catch (RuntimeException e) {
                fail(channel, e);
            }
        } else {
            String reason = "host " + context.settings.hostId + " does not mirror that map with host " + peer.hostId
                    + "; give all hosts the same config";
            String name = EventLog.printable(opening.name());
            context.log.log(
                    Level.WARNING,
                    "unknown map " + peer.hostId,
                    "refused map \"" + name + "\" of host " + peer.hostId + ": " + reason);
            Channel.writeRefusal(connection.out, name, false, reason);
        }
    }

    private void onMapRefused(Frame frame) {
        Channel channel = named(frame.getText());
        boolean stale = frame.getByte() != 0;
        String reason = EventLog.printable(frame.getText());
        if (channel != null) {
            channel.onRefused(stale, reason);
        }
    }

    private @Nullable Channel named(String name) {
        return channels.stream()
                .filter(channel -> channel.map.name().equals(name))
                .findAny()
                .orElse(null);
    }
}

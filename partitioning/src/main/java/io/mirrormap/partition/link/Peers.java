package io.mirrormap.partition.link;

import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.spi.Messenger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Every host and connected client, and when each was last heard. Replicator thread only. */
public final class Peers {
    /** Hosts that start together do not start at the same instant: one never heard gets this many time-outs more. */
    private static final int START_GRACE = 3;

    private final @Nullable Peer[] hosts = new Peer[Table.MAX_HOST_ID + 1];
    private final Map<Integer, Peer> clients = new HashMap<>();
    private final List<Peer> all = new ArrayList<>();
    private final List<Peer> unflushed = new ArrayList<>();
    private final long failureTimeoutNs;

    public Peers(long failureTimeoutNs) {
        this.failureTimeoutNs = failureTimeoutNs;
    }

    public long failureTimeoutNs() {
        return failureTimeoutNs;
    }

    /** The peer of that number, connected or not. */
    public Peer get(int id) {
        Peer peer = id < hosts.length ? hosts[id] : clients.get(id);
        if (peer == null) {
            peer = new Peer(id, this, Clock.nowNs() + START_GRACE * failureTimeoutNs);
            all.add(peer);
            if (id < hosts.length) {
                hosts[id] = peer;
            } else {
                clients.put(id, peer);
            }
        }
        return peer;
    }

    List<Peer> all() {
        return all;
    }

    public Peer linkChanged(int id, boolean up) {
        Peer peer = get(id);
        peer.linkChanged(up);
        if (!up && peer.isClient()) {
            clients.remove(id);
            all.remove(peer);
        }
        return peer;
    }

    public void receive(int id, byte[] frame, int offset, int length, Peer.Receiver receiver) {
        Peer peer = get(id);
        peer.heardNs = Clock.nowNs();
        peer.receive(frame, offset, length, receiver);
    }

    /** Whether any host has said that the cluster was founded. */
    public boolean anyHasHistory() {
        return all.stream().anyMatch(peer -> peer.hasHistory);
    }

    public boolean isSilent(int hostId, long nowNs) {
        return nowNs - get(hostId).heardNs > failureTimeoutNs;
    }

    /** This thread did not run for a while, which is not the peers' silence. */
    public void excuse(long pauseNs) {
        long nowNs = Clock.nowNs();
        all.forEach(peer -> peer.heardNs = Math.max(peer.heardNs, Math.min(peer.heardNs + pauseNs, nowNs)));
    }

    /** The latest time until which any host may read under a lease from this one. */
    public long promisedUntilNs() {
        return all.stream().mapToLong(Peer::promisedUntilNs).max().orElse(0);
    }

    void flushLater(Peer peer) {
        if (!peer.awaitsFlush) {
            peer.awaitsFlush = true;
            unflushed.add(peer);
        }
    }

    public void flush(Messenger messenger) {
        int kept = 0;
        for (int i = 0; i < unflushed.size(); i++) {
            Peer peer = unflushed.get(i);
            peer.awaitsFlush = !peer.flush(messenger);
            if (peer.awaitsFlush) {
                unflushed.set(kept++, peer);
            }
        }
        while (unflushed.size() > kept) {
            unflushed.remove(unflushed.size() - 1);
        }
    }

    public boolean canFlush(Messenger messenger) {
        for (int i = 0; i < unflushed.size(); i++) {
            if (messenger.hasRoom(unflushed.get(i).id())) {
                return true;
            }
        }
        return false;
    }
}

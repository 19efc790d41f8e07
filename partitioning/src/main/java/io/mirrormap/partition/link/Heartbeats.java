package io.mirrormap.partition.link;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import io.mirrormap.partition.Migration;
import io.mirrormap.partition.table.Member;
import io.mirrormap.partition.table.Reports;
import io.mirrormap.partition.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Pings and pongs, from which a node learns who leads, who has a newer table, and which leases it holds.
 *
 * <p>Every pong to a host offers it a lease, counted from when it sent the ping. The offer counts only once the taker
 * has the table that the giver had, and so knows of every promotion that the giver knew of. A giver that is promoted
 * later waits until its offers have run out.
 */
public final class Heartbeats {
    private static final int PINGS_PER_TIMEOUT = 8;
    private static final Codec<Beat> CODEC = Codecs.of(Beat.class);

    /** What a host says of itself. A client has nothing to say. */
    public interface Self {
        long life();

        boolean leads();

        /** Whether this host has a table, a consensus log or entries, and so knows that the cluster was founded. */
        boolean hasHistory();

        List<Migration> migrations();
    }

    /** The body of both messages. {@code pingSentNs} is on the clock of the node that pinged. */
    record Beat(
            long pingSentNs,
            long leaseNs,
            long life,
            long clusterId,
            long revision,
            boolean leads,
            boolean hasHistory,
            List<Reports.OfMigration> migrations) {}

    private final int hostId;
    private final Peers peers;
    private final Leases leases;
    private final @Nullable Self self;
    private final long leaseNs;
    private Table table = Table.EMPTY;
    private long nextPingNs;
    private boolean led;
    private long nextTableWantedNs;

    public Heartbeats(int hostId, Peers peers, Leases leases, @Nullable Self self) {
        this.hostId = hostId;
        this.peers = peers;
        this.leases = leases;
        this.self = self;
        this.leaseNs = leaseNs(peers.failureTimeoutNs());
    }

    /** Shorter than the time-out, so that a dead primary's lease has run out by the time it is declared down. */
    private static long leaseNs(long failureTimeoutNs) {
        return failureTimeoutNs * 3 / 4;
    }

    /** How long a giver keeps its promise: a tenth longer than the taker relies on it, for clocks of unequal speed. */
    public static long promiseNs(long failureTimeoutNs) {
        return leaseNs(failureTimeoutNs) * 11 / 10;
    }

    public void tick(long nowNs) {
        boolean leads = self != null && self.leads();
        // Commands wait until their senders have heard of a new leader.
        if (nowNs >= nextPingNs || leads != led) {
            led = leads;
            nextPingNs = nowNs + peers.failureTimeoutNs() / PINGS_PER_TIMEOUT;
            for (Peer peer : peers.all()) {
                if (!peer.isClient()) {
                    ping(peer);
                }
            }
        }
    }

    /** To be called once the slots have taken the new table, as it lets leases count that were offered under it. */
    public void onTable(Table newTable) {
        table = newTable;
        nextTableWantedNs = 0;
        for (Peer peer : peers.all()) {
            takeLease(peer);
            ping(peer);
        }
        countMajority();
    }

    public void ping(Peer peer) {
        if (peer.isUp()) {
            send(peer, Kind.PING, Clock.nowNs());
        }
    }

    public void onPing(Peer peer, ByteSource in) {
        Beat ping = hear(peer, in);
        if (!peer.isClient()) {
            peer.promisedUntilNs = Clock.nowNs() + promiseNs(peers.failureTimeoutNs());
        }
        send(peer, Kind.PONG, ping.pingSentNs);
    }

    public void onPong(Peer peer, ByteSource in) {
        Beat pong = hear(peer, in);
        if (peer.stranger) {
            return;
        }
        peer.offeredLeaseUntilNs = pong.pingSentNs + pong.leaseNs;
        peer.offeredLeaseRevision = pong.revision;
        peer.offeredLeaseLife = pong.life;
        peer.confirmedUntilNs = pong.pingSentNs + peers.failureTimeoutNs();
        takeLease(peer);
        countMajority();
    }

    /** To be called once this host has given up every slot, and before it falls silent. */
    public void sayFarewell() {
        for (Peer peer : peers.all()) {
            peer.begin(Kind.FAREWELL);
            peer.end();
        }
    }

    /** Nobody need wait for the time-out to tell that the peer has gone, nor for its leases to end. */
    public void onFarewell(Peer peer) {
        peer.promisedUntilNs = 0;
        disregard(peer);
    }

    /** Names a host that belongs to another founding of the cluster, or is "". */
    public String strangers() {
        for (Peer peer : peers.all()) {
            if (peer.stranger && !peer.isClient()) {
                return "host " + peer.id() + " has the ownership table of a cluster that was founded apart from this"
                        + " one, as after the data folders were emptied; restart a client, and move the data folder"
                        + " of a host away that belongs to the cluster you do not want";
            }
        }
        return "";
    }

    public void onTableWanted(Peer peer) {
        table.write(peer.begin(Kind.TABLE));
        peer.end();
    }

    /** The host that last claimed to be Ratis's leader, or 0 if none has lately. */
    public int leader(long nowNs) {
        if (self != null && self.leads()) {
            return hostId;
        }
        int leader = 0;
        long latestNs = nowNs - peers.failureTimeoutNs();
        for (Peer peer : peers.all()) {
            if (peer.leadsAtNs > latestNs) {
                leader = peer.id();
                latestNs = peer.leadsAtNs;
            }
        }
        return leader;
    }

    /** The moves under way, as their sources last reported them. */
    public List<Migration> migrations() {
        List<Migration> all = new ArrayList<>(self == null ? List.of() : self.migrations());
        peers.all().forEach(peer -> all.addAll(peer.migrations));
        return all;
    }

    private void send(Peer peer, Kind kind, long pingSentNs) {
        Beat beat = self == null
                ? new Beat(pingSentNs, 0, 0, table.clusterId(), 0, false, false, List.of())
                : new Beat(
                        pingSentNs,
                        leaseNs,
                        self.life(),
                        table.clusterId(),
                        table.revision(),
                        self.leads(),
                        self.hasHistory(),
                        self.migrations().stream()
                                .map(Reports.OfMigration.class::cast)
                                .toList());
        ByteSink out = peer.begin(kind);
        CODEC.encode(beat, out);
        peer.end();
    }

    private Beat hear(Peer peer, ByteSource in) {
        Beat beat = CODEC.decode(in, null);
        long nowNs = Clock.nowNs();
        peer.hasHistory = beat.hasHistory;
        peer.stranger = beat.clusterId != 0 && table.clusterId() != 0 && beat.clusterId != table.clusterId();
        if (peer.stranger) {
            disregard(peer);
            return beat;
        }
        peer.life = beat.life;
        peer.leadsAtNs = beat.leads ? nowNs : 0;
        peer.migrations = List.copyOf(beat.migrations);
        if (beat.revision > table.revision() && nowNs >= nextTableWantedNs) {
            nextTableWantedNs = nowNs + peers.failureTimeoutNs() / PINGS_PER_TIMEOUT;
            peer.begin(Kind.TABLE_WANTED);
            peer.end();
        }
        return beat;
    }

    private void disregard(Peer peer) {
        peer.heardNs = 0;
        peer.life = 0;
        peer.leadsAtNs = 0;
        peer.confirmedUntilNs = 0;
        peer.migrations = List.of();
        countMajority();
    }

    private void takeLease(Peer peer) {
        Member member = table.member(peer.id());
        // A run that the table does not know may have forgotten a promotion of the run before it.
        if (member != null && member.life() == peer.offeredLeaseLife && peer.offeredLeaseRevision <= table.revision()) {
            leases.extend(peer.id(), peer.offeredLeaseUntilNs);
        }
    }

    private void countMajority() {
        long[] untilNs = new long[table.voters().size()];
        for (int i = 0; i < untilNs.length; i++) {
            int voter = table.voters().get(i);
            untilNs[i] = voter == hostId ? Long.MAX_VALUE : peers.get(voter).confirmedUntilNs;
        }
        Arrays.sort(untilNs);
        leases.majorityUntil(untilNs.length == 0 ? 0 : untilNs[(untilNs.length - 1) / 2]);
    }
}

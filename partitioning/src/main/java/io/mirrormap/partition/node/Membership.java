package io.mirrormap.partition.node;

import io.mirrormap.partition.consensus.Consensus;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.link.Leases;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.partition.slot.SlotFile;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.MapFile;
import io.mirrormap.partition.table.Member;
import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.config.ClusterConfig;
import java.lang.System.Logger.Level;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Announces this run of the host to the cluster, and, on the leader, founds it and declares silent hosts down. */
final class Membership {
    private static final System.Logger LOG = System.getLogger(Membership.class.getName());

    /** For how many failure time-outs a new map waits for hosts that have not started, before it does without them. */
    private static final int CREATE_TIMEOUTS = 3;

    private final ClusterConfig config;
    private final int hostId;
    private final List<SlotFile> files;
    private final Peers peers;
    private final Leases leases;
    private final Consensus consensus;
    private final Map<String, Long> createByNs = new HashMap<>();
    private final boolean startedWithEntries;
    private long life = randomId();
    private Table table = Table.EMPTY;
    private long nextSendNs;
    private long lastMajorityNs;
    private volatile String refusal = "";

    Membership(
            ClusterConfig config, int hostId, List<SlotFile> files, Peers peers, Leases leases, Consensus consensus) {
        this.config = config;
        this.hostId = hostId;
        this.files = files;
        this.peers = peers;
        this.leases = leases;
        this.consensus = consensus;
        this.startedWithEntries = files.stream().anyMatch(SlotFile::hasEntries);
        if (startedWithEntries
                && !consensus.hadLog()
                && config.host(hostId).consensusUri().isPresent()) {
            refusal = "host " + hostId + " has entries but no consensus log, so it waits for a majority of the other"
                    + " voters; if there is none, restore the hosts' consensus folders";
        }
    }

    boolean hasHistory() {
        return startedWithEntries || consensus.hadLog() || table.revision() > 0;
    }

    long life() {
        return life;
    }

    /** Why the cluster does not admit this host, or "". Any thread. */
    String refusal() {
        return refusal;
    }

    /** Whether the table names this run. Until it does, what it says about this host is about an earlier one. */
    boolean isAdmitted() {
        Member me = table.member(hostId);
        return me != null && me.life() == life;
    }

    /** Starts a new run without a restart, so that the cluster hears again what state the files are in. */
    void beginNewLife() {
        life = randomId();
        files.forEach(file -> file.provenance().acceptDamage());
    }

    void onTable(Table newTable) {
        table = newTable;
        nextSendNs = 0;
        if (isAdmitted()) {
            refusal = "";
            consensus.onCurrentTable(table);
        }
    }

    void tick(Commands commands, long nowNs) {
        if (!hasHistory() && mayFound()) {
            consensus.found();
        }
        boolean leads = consensus.leads();
        if (!leads || leases.hasMajority(nowNs)) {
            lastMajorityNs = nowNs;
        }
        if (nowNs < nextSendNs) {
            return;
        }
        List<Command> due = new ArrayList<>();
        if (leads) {
            lead(due, nowNs);
        }
        due.forEach(commands::send);
        Member me = table.member(hostId);
        boolean greets = me != null && !(me.up() && isAdmitted()) && leases.hasMajority(nowNs);
        if (me != null && greets) {
            commands.send(hello(me), this::onHelloResult);
        }
        if (greets || !due.isEmpty()) {
            nextSendNs = nowNs + Commands.RESEND_NS;
        }
    }

    /**
     * A voter without a log may have lost it. If it voted as a founder, it could elect a host that missed revisions, so
     * it does that only if a majority has never known a cluster. Otherwise it waits to be sent the log by a leader.
     */
    private boolean mayFound() {
        List<Member> voters = Consensus.foundingVoters(config);
        long present = voters.stream()
                .filter(voter ->
                        voter.hostId() == hostId || peers.get(voter.hostId()).life() != 0)
                .count();
        return present > voters.size() / 2 && !peers.anyHasHistory();
    }

    private Command hello(Member me) {
        List<String> damaged = files.stream()
                .filter(file -> !file.provenance().continues(me.file(file.map())))
                .map(SlotFile::map)
                .toList();
        List<MapFile> described = files.stream()
                .map(file ->
                        file.provenance().describe(file.map(), file.config().replicationFactor()))
                .toList();
        return new Command.Hello(hostId, me.life(), life, described, damaged);
    }

    private void onHelloResult(Commands.Result result) {
        if (!result.refusal().isEmpty() && !result.refusal().equals(refusal)) {
            LOG.log(Level.ERROR, result::refusal);
        }
        refusal = result.refusal();
    }

    private void lead(List<Command> due, long nowNs) {
        if (table.revision() == 0) {
            due.add(new Command.Found(randomId(), Consensus.founders(config)));
            return;
        }
        if (!leases.hasMajority(nowNs)) {
            // Ratis has ports of its own. A leader whose ordinary links are cut would take everyone else for dead.
            if (nowNs - lastMajorityNs > peers.failureTimeoutNs() / 4) {
                lastMajorityNs = nowNs;
                consensus.stepDown();
            }
            return;
        }
        for (Member member : table.members()) {
            if (member.up() && member.hostId() != hostId && peers.isSilent(member.hostId(), nowNs)) {
                due.add(new Command.Down(member.hostId(), member.life()));
            }
            for (MapFile file : member.files()) {
                if (table.map(file.map()) == null
                        && member.up()
                        && member.lists(file.map())
                        && mayCreate(file.map(), nowNs)) {
                    due.add(new Command.Create(file.map(), file.replicationFactor()));
                }
            }
        }
    }

    private boolean mayCreate(String map, long nowNs) {
        long byNs = createByNs.computeIfAbsent(map, name -> Clock.nowNs() + CREATE_TIMEOUTS * peers.failureTimeoutNs());
        return nowNs >= byNs || table.members().stream().allMatch(member -> member.draining() || member.lists(map));
    }

    private static long randomId() {
        return new SecureRandom().nextLong(1, Long.MAX_VALUE);
    }
}

package io.mirrormap.partition.table;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One revision of the ownership table. Immutable, and always one that Ratis has committed.
 *
 * @param clusterId a random number drawn when the cluster was founded; revisions of two clusters do not compare
 * @param revision rises by one with every change; 0 before the cluster is founded
 * @param hostsChangedAt the revision that last changed the hosts, and with them the placement
 * @param voters the hosts in Ratis's own configuration
 */
public record Table(
        long clusterId,
        long revision,
        long hostsChangedAt,
        boolean migrationPaused,
        List<Integer> voters,
        List<Member> members,
        List<MapOwners> maps) {
    /** The number of slots of every map. A slot is one segment of the file. */
    public static final int SLOTS = 256;

    public static final int MAX_HOST_ID = 255;
    public static final Table EMPTY = new Table(0, 0, 0, false, List.of(), List.of(), List.of());

    /**
     * The first byte of a table and of a command. It stands for their encoding, and also for what {@link Rules} and
     * {@link Placement} make of them, as every host must get the same table from the same log.
     */
    static final byte VERSION = 1;

    private static final Codec<Table> CODEC = Codecs.of(Table.class);

    public static Table read(ByteSource in) {
        LaterVersionException.check("the ownership table", in.readByte() & 0xFF, VERSION);
        return CODEC.decode(in, null);
    }

    public void write(ByteSink out) {
        out.writeByte(VERSION);
        CODEC.encode(this, out);
    }

    public @Nullable Member member(int hostId) {
        for (Member member : members) {
            if (member.hostId() == hostId) {
                return member;
            }
        }
        return null;
    }

    public @Nullable MapOwners map(String name) {
        for (MapOwners map : maps) {
            if (map.name().equals(name)) {
                return map;
            }
        }
        return null;
    }

    public boolean isUp(int hostId) {
        Member member = member(hostId);
        return member != null && member.up();
    }

    /** Whether the host is an in-sync copy of any slot of a map that is still in use. */
    public boolean holdsSlots(int hostId) {
        return maps.stream()
                .filter(map -> members.stream().anyMatch(member -> member.lists(map.name())))
                .flatMap(map -> map.slots().stream())
                .anyMatch(slot -> slot.inSync().contains(hostId));
    }

    /** The hosts that should hold the map's slots now. Draining hosts serve while too few others are up. */
    public List<Integer> candidates(String map) {
        MapOwners owners = map(map);
        Predicate<Member> running = member -> member.up() && member.lists(map);
        List<Integer> staying = ids(running.and(member -> !member.draining()));
        return staying.size() < (owners == null ? 1 : owners.replicationFactor()) ? ids(running) : staying;
    }

    /** The voters that Ratis should have: a host votes from when it first runs until it has been drained. */
    public List<Integer> wantedVoters() {
        List<Integer> wanted = ids(member -> !member.consensusUri().isEmpty()
                && (member.up() || voters.contains(member.hostId()))
                && (!member.draining() || holdsSlots(member.hostId())));
        return wanted.isEmpty() ? voters : wanted;
    }

    List<Integer> ids(Predicate<Member> filter) {
        return members.stream().filter(filter).map(Member::hostId).toList();
    }
}

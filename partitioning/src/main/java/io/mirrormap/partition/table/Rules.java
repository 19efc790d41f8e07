package io.mirrormap.partition.table;

import io.mirrormap.codec.shape.Shapes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * What each {@link Command} does to the table. Every voter runs this on the same log, so it reads no clock or config.
 *
 * <p>Only an in-sync host becomes a primary. A host leaves a slot's in-sync set in two ways: the primary asks for it,
 * which proves that a complete copy lives on, or the host itself reports that its file has lost something.
 */
public final class Rules {
    private final Table before;
    private final long revision;
    private final List<Member> members;
    private final List<MapOwners> maps;
    private long clusterId;
    private List<Integer> voters;
    private boolean paused;

    private Rules(Table before) {
        this.before = before;
        this.revision = before.revision() + 1;
        this.members = new ArrayList<>(before.members());
        this.maps = new ArrayList<>(before.maps());
        this.clusterId = before.clusterId();
        this.voters = before.voters();
        this.paused = before.migrationPaused();
    }

    /**
     * The table after the command: the next revision, or the same object if the command changes nothing.
     *
     * @throws IllegalArgumentException if the command is refused, with the reason for the user
     */
    public static Table apply(Table table, Command command) {
        Rules rules = new Rules(table);
        rules.run(command);
        return rules.result();
    }

    private void run(Command command) {
        if (command instanceof Command.Found found) {
            found(found);
        } else if (command instanceof Command.Hello hello) {
            hello(hello);
        } else if (command instanceof Command.Down down) {
            down(down);
        } else if (command instanceof Command.Create create) {
            create(create);
        } else if (command instanceof Command.Reassign reassign) {
            reassign(reassign);
        } else if (command instanceof Command.AgreeShapes shapes) {
            put(withShapes(map(shapes.map()), shapes.keyShape(), shapes.valueShape()));
        } else if (command instanceof Command.Join join) {
            join(join.member());
        } else if (command instanceof Command.Drain drain) {
            drain(member(drain.hostId()));
        } else if (command instanceof Command.Pause pause) {
            paused = pause.paused();
        } else if (command instanceof Command.Voters changed) {
            voters = changed.hostIds();
        } else if (command instanceof Command.AcceptLoss accept) {
            acceptLoss(accept);
        }
    }

    private Table result() {
        boolean hostsChanged = !members.equals(before.members());
        if (!hostsChanged
                && maps.equals(before.maps())
                && voters.equals(before.voters())
                && paused == before.migrationPaused()) {
            return before;
        }
        long hostsChangedAt = hostsChanged ? revision : before.hostsChangedAt();
        return new Table(clusterId, revision, hostsChangedAt, paused, voters, List.copyOf(members), List.copyOf(maps));
    }

    private void found(Command.Found found) {
        if (members.isEmpty()) {
            clusterId = found.clusterId();
            found.members().forEach(this::put);
            voters = members.stream()
                    .filter(member -> !member.consensusUri().isEmpty())
                    .map(Member::hostId)
                    .toList();
        }
    }

    private void hello(Command.Hello hello) {
        Member member = member(hello.hostId());
        if (member.life() == hello.life()) {
            put(member.with(member.draining(), true));
        } else if (member.life() == hello.previousLife()) {
            restart(member, hello);
        }
        // Slots whose in-sync hosts were all down have waited for one of them.
        changeSlots(slot -> isUp(slot.primary()) ? slot : promote(slot));
    }

    private void restart(Member member, Command.Hello hello) {
        int host = member.hostId();
        for (MapFile file : hello.files()) {
            if (file.hasEntries() && member.file(file.map()) == null) {
                throw new IllegalArgumentException("the file of map \"" + file.map() + "\" on host " + host
                        + " holds entries that the ownership table knows nothing of; restore the hosts' consensus"
                        + " folders, or move the file away and bring its entries back with dump and put");
            }
        }
        // The record of a map that the config has lost, perhaps to a typing error, stays for when it comes back.
        List<MapFile> files = new ArrayList<>(hello.files());
        Member announced = member.running(hello.life(), hello.files());
        member.files().stream()
                .filter(file -> !announced.lists(file.map()))
                .forEach(file -> files.add(file.unlisted()));
        put(member.running(hello.life(), List.copyOf(files)));
        for (MapOwners map : List.copyOf(maps)) {
            boolean listed = announced.lists(map.name());
            boolean intact = !hello.damagedMaps().contains(map.name());
            List<Owners> slots = map.slots().stream()
                    .map(slot ->
                            restart(slot, host, listed ? intact : slot.inSync().size() == 1))
                    .toList();
            put(new MapOwners(map.name(), agreedFactor(map), map.keyShape(), map.valueShape(), slots));
        }
    }

    /** A restarted primary has forgotten its receipts, so a backup that still has them is the better primary. */
    private Owners restart(Owners slot, int host, boolean complete) {
        if (!slot.inSync().contains(host)) {
            return slot;
        }
        List<Integer> others = slot.inSync().stream().filter(id -> id != host).toList();
        List<Integer> inSync = complete ? slot.inSync() : others;
        if (slot.primary() != host) {
            return new Owners(slot.primary(), inSync, slot.epoch(), revision, slot.handedOver());
        }
        int fallback = inSync.isEmpty() || complete ? host : inSync.get(0);
        int primary = others.stream().filter(this::isUp).findFirst().orElse(fallback);
        return new Owners(primary, inSync, revision, revision, false);
    }

    /** The replication factor changes once every host that stays has been restarted with the new one. */
    private int agreedFactor(MapOwners map) {
        List<Integer> asked = members.stream()
                .filter(member -> !member.draining() && member.lists(map.name()))
                .map(member -> member.file(map.name()))
                .filter(Objects::nonNull)
                .map(MapFile::replicationFactor)
                .distinct()
                .toList();
        return asked.size() == 1 ? asked.get(0) : map.replicationFactor();
    }

    private void down(Command.Down down) {
        Member member = member(down.hostId());
        if (member.life() == down.life()) {
            put(member.with(member.draining(), false));
            changeSlots(slot -> slot.primary() == down.hostId() ? promote(slot) : slot);
        }
    }

    private Owners promote(Owners slot) {
        return slot.inSync().stream()
                .filter(this::isUp)
                .findFirst()
                .map(host -> new Owners(host, slot.inSync(), revision, revision, false))
                .orElse(slot);
    }

    private void create(Command.Create create) {
        List<Integer> hosts = before.candidates(create.map());
        if (before.map(create.map()) == null && !hosts.isEmpty()) {
            List<Owners> slots = Placement.of(hosts, create.replicationFactor()).stream()
                    .map(owners -> new Owners(owners.get(0), owners, revision, revision, true))
                    .toList();
            put(new MapOwners(create.map(), create.replicationFactor(), "", "", slots));
        }
    }

    private void reassign(Command.Reassign reassign) {
        MapOwners map = map(reassign.map());
        List<Owners> slots = new ArrayList<>(map.slots());
        for (Command.Change change : reassign.changes()) {
            Owners slot = slots.get(change.slot());
            // A new epoch is a change too, so this refuses everything that a deposed primary asks for.
            if (Math.max(slot.changedAt(), before.hostsChangedAt()) > change.seenRevision()) {
                continue;
            }
            slots.set(
                    change.slot(),
                    change.primary() == slot.primary()
                            ? new Owners(slot.primary(), change.inSync(), slot.epoch(), revision, slot.handedOver())
                            : new Owners(change.primary(), change.inSync(), revision, revision, true));
        }
        put(map.withSlots(slots));
    }

    /**
     * The map with these shapes merged into its own.
     *
     * @throws IllegalArgumentException if they do not fit, with the difference
     */
    public static MapOwners withShapes(MapOwners map, String keyShape, String valueShape) {
        if (!map.keyShape().isEmpty() && !map.keyShape().equals(keyShape)) {
            throw new IllegalArgumentException("its keys are " + map.keyShape() + ", not " + keyShape);
        }
        String merged = Shapes.merge(map.valueShape(), valueShape);
        return new MapOwners(map.name(), map.replicationFactor(), keyShape, merged, map.slots());
    }

    private void join(Member joining) {
        for (Member member : members) {
            if ((member.hostId() == joining.hostId()) != member.name().equals(joining.name())) {
                throw new IllegalArgumentException("the cluster already has \"" + member.name() + "\" as host "
                        + member.hostId() + "; give the new host a name and an id of its own");
            }
        }
        Member known = before.member(joining.hostId());
        if (known != null
                && voters.contains(known.hostId())
                && !known.consensusUri().equals(joining.consensusUri())) {
            throw new IllegalArgumentException("host " + known.hostId() + " votes at " + known.consensusUri()
                    + "; to change its consensusUri, drain it first and then join it again");
        }
        put(
                known == null
                        ? joining
                        : joining.running(known.life(), known.files()).with(false, known.up()));
    }

    private void drain(Member leaving) {
        put(leaving.with(true, leaving.up()));
        long staying = members.stream().filter(member -> !member.draining()).count();
        for (MapOwners map : maps) {
            if (staying < map.replicationFactor()) {
                throw new IllegalArgumentException("draining host " + leaving.hostId() + " would leave " + staying
                        + " for map \"" + map.name() + "\", which has replicationFactor " + map.replicationFactor()
                        + "; join another host first");
            }
        }
        if (members.stream()
                .allMatch(member -> member.draining() || member.consensusUri().isEmpty())) {
            throw new IllegalArgumentException("host " + leaving.hostId()
                    + " is the last one that votes; join another host with a consensusUri first");
        }
    }

    private void acceptLoss(Command.AcceptLoss accept) {
        MapOwners map = map(accept.map());
        // A host that has just gone down would otherwise lose slots that nobody meant to give up.
        if (before.hostsChangedAt() > accept.seenRevision()) {
            throw new IllegalArgumentException(
                    "a host has come or gone meanwhile; check which slots are unavailable now, and repeat it");
        }
        List<Integer> running = before.candidates(map.name());
        List<List<Integer>> now = Placement.of(running, 1);
        List<List<Integer>> usual = Placement.of(before.ids(member -> !member.draining()), map.replicationFactor());
        List<Owners> slots = new ArrayList<>(map.slots());
        for (int index = 0; index < Table.SLOTS; index++) {
            Owners slot = slots.get(index);
            if (slot.changedAt() > accept.seenRevision()
                    || slot.inSync().stream().anyMatch(this::isUp)) {
                continue;
            }
            MapFile lastCopy = member(slot.primary()).file(map.name());
            boolean wasWiped = lastCopy == null || !lastCopy.hasEntries();
            // Likeliest to hold most of the slot: its last primary, then a host that held it when all were up.
            int heir = Stream.of(List.of(slot.primary()), usual.get(index), now.get(index))
                    .flatMap(List::stream)
                    .filter(running::contains)
                    .min(Comparator.comparing(host -> host == slot.primary() && wasWiped))
                    .orElseThrow(() -> new IllegalArgumentException("no host of the map is up; start one first"));
            slots.set(index, new Owners(heir, List.of(heir), revision, revision, false));
        }
        put(map.withSlots(slots));
    }

    private void changeSlots(UnaryOperator<Owners> change) {
        maps.replaceAll(map -> map.withSlots(map.slots().stream().map(change).toList()));
    }

    private boolean isUp(int hostId) {
        return member(hostId).up();
    }

    private Member member(int hostId) {
        return members.stream()
                .filter(member -> member.hostId() == hostId)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "host " + hostId + " is not in the cluster; `mirrormap cluster status` lists those that are"));
    }

    private MapOwners map(String name) {
        MapOwners map = before.map(name);
        if (map == null) {
            throw new IllegalArgumentException("the cluster has no partitioned map \"" + name + "\"");
        }
        return map;
    }

    private void put(Member member) {
        members.removeIf(other -> other.hostId() == member.hostId());
        members.add(member);
        members.sort(Comparator.comparingInt(Member::hostId));
    }

    private void put(MapOwners map) {
        maps.removeIf(other -> other.name().equals(map.name()));
        maps.add(map);
        maps.sort(Comparator.comparing(MapOwners::name));
    }
}

package io.mirrormap.replication.protocol;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * All that goes wrong in a storm.
 *
 * <p>One host, the anchor, keeps its file through each storm, unless every host is restored at once: if no file that
 * knows of a purge is left, nothing can tell an old copy from a good one.
 */
final class Faults {
    private static final int MAX_HOSTS = 5;

    long baseSkewMicros;

    private final SimCluster cluster;
    private final Model model;
    private final Simulation simulation;
    private final SplittableRandom random;
    private final Map<Integer, SimDisk.Image> copies = new HashMap<>();
    private final List<SimHost> retired = new ArrayList<>();
    private final Set<Integer> oldConfig = new HashSet<>();
    private SimHost anchor;
    private SimHost fragile;
    private boolean oldFileReturned;
    private boolean membersChanged;
    private boolean losesFiles;

    Faults(SimCluster cluster, Model model, Simulation simulation, SplittableRandom random) {
        this.cluster = cluster;
        this.model = model;
        this.simulation = simulation;
        this.random = random;
    }

    SimHost anyMember() {
        return cluster.host(cluster.members[random.nextInt(cluster.members.length)]);
    }

    boolean mayBeStale(SimHost host) {
        return oldFileReturned && model.hasLostFile(host.id);
    }

    void beginStorm() {
        anchor = anyMember();
        oldFileReturned = false;
        membersChanged = false;
        losesFiles = random.nextInt(4) > 0;
        fragile = losesFiles && random.nextInt(3) == 0 ? anyMember() : anchor;
        simulation.tell("storm among " + Arrays.toString(cluster.members) + ", anchor " + anchor.id);
        if (fragile != anchor) {
            fragile.keepsFlushedImage = true;
            fragile.onFlushed();
        } else if (random.nextInt(12) == 0) {
            restoreEveryHost();
        }
    }

    /** Mends everything. Returns whether every file is known to be fit. */
    boolean endStorm() {
        fragile.keepsFlushedImage = false;
        cluster.network.heal();
        for (SimHost host : cluster.memberHosts()) {
            if (oldConfig.remove(host.id)) {
                host.stopNode();
            }
            host.resumeSibling();
            host.pause(0);
            host.start();
        }
        retired.forEach(SimHost::shutDown);
        return !oldFileReturned;
    }

    void strike(SimHost host) {
        int kind = random.nextInt(100);
        if (kind < 30) {
            strikeNetwork(host, anyMember());
        } else if (kind < 55) {
            cluster.memberHosts().stream().filter(any -> random.nextInt(3) > 0).forEach(this::start);
        } else if (kind < 77) {
            strikeProcess(host);
        } else if (kind < 95) {
            strikeFile(host);
        } else if (!membersChanged) {
            changeMembers(host);
        }
    }

    void takeCopy(SimHost host) {
        if (Files.exists(host.file)) {
            host.resumeSibling();
            act("host " + host.id + " is copied", () -> copies.put(host.id, SimDisk.read(host.file)));
        }
    }

    private void strikeNetwork(SimHost one, SimHost other) {
        SimNetwork network = cluster.network;
        switch (random.nextInt(8)) {
            case 0 -> act("a link is cut", network::cutOne);
            case 1 -> act("a bit flips on the wire", network::damageNextWrite);
            case 2 -> act(one.id + " to " + other.id + " stalls", () -> network.stall(one.id, other.id));
            case 3 -> act(one.id + " and " + other.id + " lose each other", () -> network.separate(one.id, other.id));
            case 4 -> act(one.id + " and " + other.id + " find each other", () -> network.heal(one.id, other.id));
            default -> act("the network heals", network::heal);
        }
    }

    private void strikeProcess(SimHost host) {
        String name = "host " + host.id;
        switch (random.nextInt(9)) {
            case 0 -> act(name + " is killed", () -> host.kill(false));
            case 1 -> act(name + " is killed, and its peers hear nothing", () -> host.kill(true));
            case 2 -> act(name + " shuts down", host::shutDown);
            case 3 ->
                act(name + " runs without its node", () -> {
                    host.stopNode();
                    // A file that has yet to join keeps no tombstones, which the model does not follow.
                    if (Files.exists(host.file)) {
                        host.open();
                    }
                });
            case 4 -> act(name + " is paused", () -> host.pause(random.nextLong(3 * SimClock.SECOND)));
            case 5 -> act(name + " has its clock set", () -> host.skewMicros = baseSkewMicros + simulation.anySkew());
            case 6 -> {
                if (host.store != null) {
                    act(name + " has a sibling paused in a write", () -> host.pauseSibling(simulation.anyKey()));
                }
            }
            default -> cluster.memberHosts().forEach(SimHost::resumeSibling);
        }
    }

    private void strikeFile(SimHost host) {
        String name = "host " + host.id;
        int kind = random.nextInt(10);
        if (kind < 3) {
            takeCopy(host);
        } else if (fragile != anchor && kind < 6) {
            if (Files.exists(fragile.file)) {
                lose(fragile, "host " + fragile.id + " loses power", fragile::losePower);
            }
        } else if (host != anchor && losesFiles) {
            SimDisk.Image copy = copies.get(host.id);
            if (copy != null && random.nextInt(3) > 0) {
                oldFileReturned = true;
                lose(host, name + " is restored from its copy", () -> host.restore(copy, random.nextBoolean()));
            } else {
                lose(host, name + " is wiped", host::wipe);
            }
        }
    }

    /** The hosts take up the new config one by one, as they happen to restart. */
    private void changeMembers(SimHost host) {
        int[] before = cluster.members;
        if (before.length > 2 && host != anchor && host != fragile && random.nextBoolean()) {
            cluster.members = IntStream.of(before).filter(id -> id != host.id).toArray();
            retired.add(host);
            model.onFileLost(host.id);
            act("host " + host.id + " dies for good and is retired", () -> host.kill(true));
        } else if (before.length < MAX_HOSTS) {
            boolean returns = !retired.isEmpty() && random.nextInt(4) > 0;
            SimHost added = returns ? retired.remove(0) : cluster.host(cluster.hosts.size() + 1);
            cluster.members = IntStream.concat(IntStream.of(before), IntStream.of(added.id))
                    .toArray();
            simulation.tell("host " + added.id + (returns ? " returns from retirement" : " joins with its own data"));
            oldFileReturned |= returns;
            model.onFileLost(added.id);
            model.onNewcomer(added.id);
            if (!returns) {
                added.skewMicros = baseSkewMicros;
                added.open();
                for (int i = 0; i < 4; i++) {
                    String key = simulation.anyKey();
                    model.onWrite(added, key, added.put(key, "alone" + i + "."));
                }
            }
            added.start();
        } else {
            return;
        }
        membersChanged = true;
        IntStream.of(before).forEach(oldConfig::add);
    }

    /** Copies every file at one instant, with writes under way, lets the cluster run on, and puts the copies back. */
    private void restoreEveryHost() {
        List<SimHost> hosts = cluster.memberHosts();
        hosts.forEach(host -> simulation.write(host, simulation.anyKey()));
        cluster.clock.run(random.nextLong(2 * cluster.network.maxLatencyNs));
        Map<SimHost, SimDisk.Image> images = new HashMap<>();
        hosts.forEach(host -> images.put(host, SimDisk.read(host.file)));
        Runnable keepersThen = model.snapshot();
        for (int i = 0; i < 10; i++) {
            simulation.write(anyMember(), simulation.anyKey());
            cluster.clock.run(random.nextLong(400 * SimClock.MILLISECOND));
        }
        for (SimHost host : hosts) {
            lose(host, "host " + host.id + " goes back with all others", () -> {
                host.restore(images.get(host), random.nextBoolean());
            });
        }
        keepersThen.run();
        hosts.forEach(SimHost::start);
    }

    private void start(SimHost host) {
        if (oldConfig.remove(host.id)) {
            host.stopNode();
        }
        if (!host.isReplicating()) {
            act("host " + host.id + " starts", host::start);
        }
    }

    private void lose(SimHost host, String event, Runnable fault) {
        model.onFileLost(host.id);
        act(event, fault);
    }

    private void act(String event, Runnable fault) {
        simulation.tell(event);
        fault.run();
    }
}

package io.mirrormap.replication.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Hosts with real engines and real map files, on a simulated clock and network. */
final class SimCluster implements AutoCloseable {
    static final String MAP = "fx";

    /** Kept so that the level is not forgotten with the logger. */
    private static final java.util.logging.Logger PRODUCT_LOG = java.util.logging.Logger.getLogger("io.mirrormap");

    final SplittableRandom random;
    final SimClock clock = new SimClock();
    final SimNetwork network;
    final Path folder;
    final Map<Integer, SimHost> hosts = new TreeMap<>();
    final Set<Safeguard> removed = EnumSet.noneOf(Safeguard.class);
    UnaryOperator<EngineSettings> tuning = UnaryOperator.identity();
    Observer observer = new Observer() {};
    long maxFlushNs = 5 * SimClock.MILLISECOND;
    int[] members;

    /** What a test hears of the hosts. */
    interface Observer {
        default void afterCycle(SimHost host) {}

        default void onLive(SimHost host, int peer) {}

        default void onSetAside(SimHost host) {}
    }

    SimCluster(long seed, int hostCount) {
        PRODUCT_LOG.setLevel(Boolean.getBoolean("sim.log") ? null : java.util.logging.Level.OFF);
        random = new SplittableRandom(seed);
        network = new SimNetwork(clock, random.split());
        members = IntStream.rangeClosed(1, hostCount).toArray();
        Path memory = Path.of("/dev/shm");
        try {
            folder = Files.isWritable(memory)
                    ? Files.createTempDirectory(memory, "mirrormap-sim")
                    : Files.createTempDirectory("mirrormap-sim");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    SimHost host(int id) {
        return hosts.computeIfAbsent(id, any -> new SimHost(this, id, "host" + id));
    }

    List<SimHost> memberHosts() {
        return IntStream.of(members).mapToObj(this::host).toList();
    }

    /** Starts the members that are not running, and waits until all hold the same. */
    SimCluster startAll() {
        memberHosts().forEach(SimHost::start);
        settle();
        return this;
    }

    void settle() {
        await("all hosts are live and alike", () -> isLive() && isAlike());
    }

    void awaitPurge() {
        await("tombstones are gone", () -> tombstones() == 0);
    }

    void await(String what, BooleanSupplier condition) {
        assertThat(clock.runUntil(120 * SimClock.SECOND, 20 * SimClock.MILLISECOND, condition))
                .as(what)
                .isTrue();
    }

    boolean isLive() {
        return memberHosts().stream()
                .allMatch(host -> host.isReplicating()
                        && IntStream.of(members).allMatch(id -> id == host.id || host.isLiveWith(id)));
    }

    boolean isAlike() {
        return memberHosts().stream().map(SimHost::contents).distinct().count() == 1;
    }

    long tombstones() {
        return memberHosts().stream()
                .mapToLong(host -> host.store.statistics().tombstones())
                .sum();
    }

    @Override
    public void close() {
        PRODUCT_LOG.setLevel(null);
        hosts.values().forEach(SimHost::discard);
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                SimDisk.release(file);
            }
            Files.delete(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package io.mirrormap.replication.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.Acknowledgement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One seed: storms of writes and faults, each followed by a calm in which the hosts must agree with the model. */
final class Simulation implements SimCluster.Observer {
    private static final int STORMS = 2;
    private static final int[] HOST_COUNTS = {2, 3, 3, 3, 4};
    private static final long HOUR_MICROS = 3_600_000_000L;
    private static final long MAX_SKEW_MICROS = 3 * HOUR_MICROS;
    private static final long MAX_TIME_TO_LIVE_MICROS = 3_000_000;
    private static final long CALM_NS = 180 * SimClock.SECOND;

    /** A few keys in each of a few segments, so that they share rings, locks and floors. */
    private static final List<String> KEYS = IntStream.range(0, 900)
            .mapToObj(i -> "k" + i)
            .filter(key -> SimHost.segmentOf(key) % 51 == 0)
            .toList();

    private final SimCluster cluster;
    private final SplittableRandom random;
    private final Model model = new Model();
    private final List<String> story = new ArrayList<>();
    private final Faults faults;
    private int values;

    private Simulation(SimCluster cluster) {
        this.cluster = cluster;
        random = cluster.random.split();
        faults = new Faults(cluster, model, this, random.split());
    }

    /** Runs a seed and returns the number of its events, or throws an {@link AssertionError} that tells its story. */
    static long run(long seed, Safeguard... removed) {
        try (SimCluster cluster = new SimCluster(seed, HOST_COUNTS[Math.floorMod(seed, HOST_COUNTS.length)])) {
            cluster.removed.addAll(List.of(removed));
            Simulation simulation = new Simulation(cluster);
            try {
                simulation.play();
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(
                        "seed " + seed + " failed (replay it with -Dsim.seed=" + seed + "): " + e.getMessage() + "\n"
                                + String.join("\n", simulation.story),
                        e);
            }
            return cluster.clock.scheduled();
        }
    }

    @Override
    public void afterCycle(SimHost host) {
        model.readAcknowledgements(host);
    }

    @Override
    public void onLive(SimHost host, int peer) {
        model.checkCaughtUp(host, peer);
    }

    @Override
    public void onSetAside(SimHost host) {
        tell("host " + host.id + " sets its file aside");
        assertThat(faults.mayBeStale(host))
                .as("host %d had a reason to", host.id)
                .isTrue();
        model.onFileLost(host.id);
    }

    void tell(String event) {
        story.add(cluster.clock.nowNs() / SimClock.MILLISECOND + " ms: " + event);
    }

    void write(SimHost host, String key) {
        if (!host.canWrite(key)) {
            return;
        }
        int kind = random.nextInt(100);
        int length = kind < 1 ? 33_000 + random.nextInt(20_000) : kind < 5 ? random.nextInt(5000) : 0;
        String value = kind >= 65 ? null : "v" + ++values + "." + "x".repeat(length);
        long expiry = kind % 8 == 1 ? host.epochMicros() + random.nextLong(MAX_TIME_TO_LIVE_MICROS) : 0;
        if (kind % 10 == 0) {
            // The host's marks are urgent for a while.
            host.store.acknowledgements().checkPossible(Acknowledgement.ALL, false);
        }
        long sequence = host.write(key, value, expiry);
        if (sequence > 0) {
            model.onWrite(host, key, sequence);
        }
    }

    String anyKey() {
        return KEYS.get(random.nextInt(KEYS.size()));
    }

    long anySkew() {
        return random.nextBoolean()
                ? random.nextLong(-MAX_SKEW_MICROS, MAX_SKEW_MICROS)
                : random.nextLong(-50_000, 50_000);
    }

    private void play() {
        configure();
        for (int storm = 0; storm < STORMS; storm++) {
            if (storm > 0) {
                faults.takeCopy(faults.anyMember());
            }
            storm();
            calm();
        }
    }

    private void configure() {
        cluster.observer = this;
        cluster.network.splitsReads = random.nextBoolean();
        cluster.network.windowBytes = 1 << random.nextInt(12, 19);
        cluster.network.maxLatencyNs = SimClock.MICROSECOND << random.nextInt(6, 15);
        cluster.maxFlushNs = SimClock.MILLISECOND << random.nextInt(9);
        long cap = random.nextInt(6) == 0 ? 400_000 : 0;
        Duration interval = Duration.ofMillis(random.nextInt(6) == 0 ? 40 : 0);
        Duration digests = Duration.ofMillis(random.nextInt(500, 4000));
        Duration purges = Duration.ofMillis(random.nextInt(50, 600));
        cluster.tuning = settings -> settings.heartbeatInterval(Duration.ofMillis(500))
                .peerTimeout(Duration.ofSeconds(2))
                .handshakeTimeout(Duration.ofSeconds(1))
                .peerBytesPerSecond(cap)
                .minSendInterval(interval)
                .digestInterval(digests)
                .purgeInterval(purges);
        boolean skewed = random.nextBoolean();
        for (SimHost host : cluster.memberHosts()) {
            host.skewMicros = skewed ? anySkew() : 0;
            host.start();
        }
    }

    private void storm() {
        List<String> keys = KEYS.stream().filter(any -> random.nextInt(3) == 0).toList();
        faults.beginStorm();
        for (int step = random.nextInt(20, 100); step > 0; step--) {
            SimHost host = faults.anyMember();
            int kind = random.nextInt(100);
            if (kind < 25) {
                faults.strike(host);
            } else if (kind < 30 && host.store != null) {
                host.store.housekeep();
            } else if (!keys.isEmpty()) {
                // A burst makes readers fall off the ring.
                for (int writes = kind == 99 ? 270 : 1; writes > 0; writes--) {
                    write(host, keys.get(random.nextInt(keys.size())));
                }
            }
            cluster.clock.run(random.nextLong(SimClock.MICROSECOND << random.nextInt(4, 20)));
        }
    }

    private void calm() {
        boolean chain = faults.endStorm() && random.nextInt(4) == 0;
        // The clocks stay hours apart, but each passes every expiry so far.
        cluster.hosts.values().forEach(host -> host.skewMicros += 3 * MAX_SKEW_MICROS);
        faults.baseSkewMicros += 3 * MAX_SKEW_MICROS;
        int[] ids = cluster.members;
        if (chain) {
            tell("calm, with each host reaching only its neighbours");
            for (int one = 0; one < ids.length; one++) {
                for (int other = one + 2; other < ids.length; other++) {
                    cluster.network.separate(ids[one], ids[other]);
                }
            }
            await("the hosts converge along a chain", cluster::isAlike);
            cluster.network.heal();
        }
        tell("calm");
        await("every link is live", cluster::isLive);
        await("the hosts converge and every tombstone is purged", () -> {
            cluster.memberHosts().forEach(host -> host.store.housekeep());
            return cluster.tombstones() == 0 && cluster.isLive() && isDrained() && cluster.isAlike();
        });
        model.check(cluster.host(ids[0]).contents(), ids);
        for (SimHost host : cluster.hosts.values()) {
            assertThat(host.refusals).noneMatch(reason -> reason.contains("duplicate"));
            assertThat(host.refusals.stream().filter(reason -> reason.contains("protocol error")))
                    .allMatch(reason ->
                            reason.contains("frame has a bad checksum") || reason.contains("impossible length"));
        }
    }

    private boolean isDrained() {
        return cluster.memberHosts().stream().allMatch(host -> host.engine.isDrained());
    }

    private void await(String what, BooleanSupplier condition) {
        if (!cluster.clock.runUntil(CALM_NS, 500 * SimClock.MILLISECOND, condition)) {
            for (SimHost host : cluster.memberHosts()) {
                tell("host " + host.id + ": " + host.store.statistics() + " " + host.map.problem() + " "
                        + Stream.of(host.map.peers)
                                .map(peer -> peer.hostId + " state " + peer.state + " lag " + host.map.lag(peer.hostId))
                                .toList());
            }
            throw new AssertionError("it never happens that " + what);
        }
    }
}

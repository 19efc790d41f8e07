package io.mirrormap.benchmarks;

import io.mirrormap.benchmarks.cluster.FanOut;
import io.mirrormap.benchmarks.cluster.FirstCopy;
import io.mirrormap.benchmarks.cluster.Idling;
import io.mirrormap.benchmarks.cluster.Mirroring;
import io.mirrormap.benchmarks.cluster.RedisFirstCopy;
import io.mirrormap.benchmarks.cluster.RedisStream;
import io.mirrormap.benchmarks.cluster.Requests;
import io.mirrormap.benchmarks.cluster.Setup;
import io.mirrormap.benchmarks.cluster.Spinning;
import io.mirrormap.benchmarks.harness.Effort;
import io.mirrormap.benchmarks.harness.Job;
import io.mirrormap.benchmarks.report.Row;
import io.mirrormap.benchmarks.report.Source;
import io.mirrormap.benchmarks.report.Target;
import io.mirrormap.benchmarks.report.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/** What is compared between hosts, and the targets. */
final class ClusterRows {
    private static final Unit RATE = Unit.THOUSANDS_PER_SECOND;
    private static final int FIRST_COPY_KEYS = 5_000_000;

    private final Effort effort;

    ClusterRows(Effort effort) {
        this.effort = effort;
    }

    List<Group> groups() {
        return List.of(
                new Group("Between hosts", mirrored()),
                new Group("TLS, the audit log and more peers", options()),
                new Group("Partitioned maps", partitioned()));
    }

    private List<Row> mirrored() {
        List<Row> rows = new ArrayList<>();
        Source entries = mirroring(Setup.MIRRORED, "entries");
        rows.add(Row.of(
                "stream/grids",
                "entries applied on the peer, against the grids' put",
                RATE,
                Target.ratio(10),
                entries,
                grids("entries")));
        if (effort != Effort.QUICK) {
            rows.add(Row.of(
                    "stream/batched",
                    "the same, against the grids' putAll of 1,000",
                    RATE,
                    Target.NONE,
                    entries,
                    grids("batched")));
        }
        rows.add(Row.of(
                "stream/redis",
                "entries applied on the peer, against pipelined Redis",
                RATE,
                Target.ratio(2),
                entries,
                new Source("Redis", Job.of(RedisStream.class), "entries")));
        for (String percentile : List.of("p50", "p99")) {
            String metric = "visible." + percentile;
            rows.add(Row.of(
                    "visible/" + percentile,
                    "put until visible on the peer, " + percentile,
                    Unit.MICROSECONDS,
                    Target.ratio(0.5),
                    mirroring(Setup.MIRRORED, metric),
                    grids(metric)));
        }
        rows.add(Row.of(
                "visible/rested",
                "put until visible after a 1 ms pause, p50",
                Unit.MICROSECONDS,
                Target.NONE,
                mirroring(Setup.MIRRORED, "rested.p50"),
                grids("rested.p50")));
        rows.add(Row.of(
                "visible/invoker",
                "p50 in invoker mode, against a bare TCP hop",
                Unit.MICROSECONDS,
                Target.ratio(2),
                new Source("invoker", Job.of(Spinning.class, "hop", "invoker"), "visible.p50"),
                new Source("bare TCP", Job.of(Spinning.class, "hop", "socket"), "visible.p50")));
        rows.addAll(requests("acknowledged", "acknowledged puts", "put", Setup.ACKNOWLEDGED, Setup.INFINISPAN_SYNC));
        int keys = effort.manyEntries(FIRST_COPY_KEYS);
        rows.add(Row.of(
                "copy",
                String.format(Locale.ROOT, "first copy of %,d entries", keys),
                Unit.SECONDS,
                Target.ratio(1),
                new Source("MirrorMap", Job.of(FirstCopy.class, "keys", keys), "seconds"),
                new Source("Redis", Job.of(RedisFirstCopy.class, "keys", keys), "seconds")));
        rows.add(Row.of(
                "idle",
                "share of a core used by an idle node",
                Unit.PERCENT,
                Target.under(2),
                new Source("MirrorMap", Job.of(Idling.class), "cpu")));
        rows.add(Row.of(
                "allocation/replicator",
                "heap allocated per entry, both replicators",
                Unit.BYTES,
                Target.NO_ALLOCATION,
                mirroring(Setup.MIRRORED, "allocated")));
        return rows;
    }

    private static List<Row> options() {
        List<Row> rows = new ArrayList<>(cost("tls", "with TLS", Setup.ENCRYPTED));
        rows.addAll(cost("audit", "with the audit log", Setup.AUDITED));
        Job fanOut = Job.of(FanOut.class);
        Source onePeer = new Source("1 peer", fanOut, "entries.1");
        for (int peers : FanOut.PEERS.subList(1, FanOut.PEERS.size())) {
            rows.add(Row.of(
                    "peers/" + peers,
                    "entries applied, summed over " + peers + " peers",
                    RATE,
                    Target.NONE,
                    new Source("MirrorMap", fanOut, "entries." + peers),
                    onePeer));
        }
        return rows;
    }

    private static List<Row> cost(String id, String label, Setup setup) {
        Job without = mirroring(Setup.MIRRORED, "entries").job();
        return List.of(
                Row.of(
                        id + "/stream",
                        "entries applied, " + label,
                        RATE,
                        Target.NONE,
                        mirroring(setup, "entries"),
                        new Source("without", without, "entries")),
                Row.of(
                        id + "/visible",
                        "put until visible, p50, " + label,
                        Unit.MICROSECONDS,
                        Target.NONE,
                        mirroring(setup, "visible.p50"),
                        new Source("without", without, "visible.p50")));
    }

    private static List<Row> partitioned() {
        return Stream.of("get", "put")
                .flatMap(
                        call -> requests(
                                "partitioned/" + call,
                                "partitioned " + call,
                                call,
                                Setup.PARTITIONED,
                                Setup.HAZELCAST_IMAP)
                                .stream())
                .toList();
    }

    private static List<Row> requests(String id, String label, String call, Setup ours, Setup rival) {
        List<Row> rows = new ArrayList<>();
        for (int threads : Requests.THREADS.stream().sorted().toList()) {
            Function<Setup, Source> source =
                    setup -> new Source(setup.label(), Job.of(Requests.class, "setup", setup), call + "." + threads);
            rows.add(Row.of(
                    id + "/" + threads + "t",
                    label + ", " + threads + (threads == 1 ? " thread" : " threads"),
                    RATE,
                    Target.ratio(2),
                    source.apply(ours),
                    source.apply(rival)));
        }
        return rows;
    }

    private static Source[] grids(String metric) {
        return new Source[] {mirroring(Setup.HAZELCAST, metric), mirroring(Setup.INFINISPAN, metric)};
    }

    private static Source mirroring(Setup setup, String metric) {
        return new Source(setup.label(), Job.of(Mirroring.class, "setup", setup), metric);
    }
}

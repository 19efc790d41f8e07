package io.mirrormap.benchmarks;

import io.mirrormap.benchmarks.harness.Effort;
import io.mirrormap.benchmarks.harness.Job;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.local.FixedRate;
import io.mirrormap.benchmarks.local.Growth;
import io.mirrormap.benchmarks.local.LargeMap;
import io.mirrormap.benchmarks.local.LifeCycle;
import io.mirrormap.benchmarks.local.Operations;
import io.mirrormap.benchmarks.local.Product;
import io.mirrormap.benchmarks.local.TwoProcesses;
import io.mirrormap.benchmarks.report.Row;
import io.mirrormap.benchmarks.report.Source;
import io.mirrormap.benchmarks.report.Target;
import io.mirrormap.benchmarks.report.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** What is compared on one host, and the targets. */
final class OneHostRows {
    private static final Target NO_WORSE = Target.ratio(1);
    private static final Unit RATE = Unit.MILLIONS_PER_SECOND;
    private static final int SMALL = 10_000;
    private static final int MEDIUM = 1_000_000;
    private static final int LARGE = 10_000_000;

    private final Effort effort;

    OneHostRows(Effort effort) {
        this.effort = effort;
    }

    List<Group> groups() {
        return List.of(
                new Group("Get", cells("get", Target.ratio(2))),
                new Group("Put of an existing key", cells("put", Target.ratio(1.5))),
                new Group("Other operations", otherOperations()),
                new Group("Latency and disk", latencyAndDisk()),
                new Group("Growth, allocation, checked reads and absent peers", costs()));
    }

    private List<Row> cells(String method, Target meanTarget) {
        List<Row> rows = new ArrayList<>();
        for (Shape shape : Shape.values()) {
            for (int keys : List.of(SMALL, MEDIUM)) {
                rows.add(cell(method, shape, keys, 1));
                rows.add(cell(method, shape, keys, 2));
            }
        }
        rows.add(Row.geometricMean(method + "/mean", method + ", geometric mean of the cells", meanTarget, rows));
        return rows;
    }

    private Row cell(String method, Shape shape, int keys, int threads) {
        Function<Product, Job> job = product -> operation(method, product, shape, keys, threads);
        List<Product> forScale =
                effort == Effort.QUICK || threads > 1 ? List.of() : List.of(Product.HASH_MAP, Product.LMDB);
        return besideChronicle(
                        id(method, shape) + (keys == SMALL ? "/10k/" : "/1m/") + threads + "t",
                        label(method, shape, effort.entries(keys)) + (threads == 1 ? ", 1 thread" : ", 2 threads"),
                        RATE,
                        Job.SCORE,
                        product -> job.apply(product).inForks(effort.forks()))
                .beside(forScale.stream()
                        .map(product -> new Source(product.label(), job.apply(product), Job.SCORE))
                        .toList());
    }

    private List<Row> otherOperations() {
        List<Row> rows = new ArrayList<>();
        int keys = effort.entries(MEDIUM);
        for (Shape shape : Shape.values()) {
            Function<Product, Job> lifeCycle = product -> lifeCycle(product, shape);
            rows.add(besideChronicle(
                    id("insert", shape), label("insert with no size hint", shape, keys), RATE, "insert", lifeCycle));
            rows.add(besideChronicle(id("remove", shape), label("remove", shape, keys), RATE, "remove", lifeCycle));
            rows.add(
                    besideChronicle(id("iterate", shape), label("iteration", shape, keys), RATE, "iterate", lifeCycle));
            rows.add(besideChronicle(
                    id("zipf", shape),
                    label("90/10 Zipf mix", shape, keys),
                    RATE,
                    Job.SCORE,
                    product -> operation("mix", product, shape, MEDIUM, 1).with("zipf", true)));
            for (String method : List.of("get", "put")) {
                rows.add(besideChronicle(
                        id("large/" + method, shape),
                        label(method, shape, effort.manyEntries(LARGE)),
                        RATE,
                        method,
                        product -> large(product, shape)));
            }
        }
        return rows;
    }

    private List<Row> latencyAndDisk() {
        List<Row> rows = new ArrayList<>();
        for (String method : List.of("get", "put")) {
            rows.add(besideChronicle(
                    "tail/" + method,
                    String.format(Locale.ROOT, "p99.9 of %s at %,d a second", method, FixedRate.CALLS_PER_SECOND),
                    Unit.MICROSECONDS,
                    method + ".p99.9",
                    this::fixedRate));
        }
        for (String percentile : List.of("p50", "p99")) {
            rows.add(besideChronicle(
                    "sibling/" + percentile,
                    "put until another process sees it, " + percentile,
                    Unit.MICROSECONDS,
                    "seen." + percentile,
                    product -> Job.of(TwoProcesses.class, "product", product)));
        }
        rows.add(besideChronicle(
                        "disk",
                        label("disk", Shape.TEXT, effort.entries(MEDIUM)),
                        Unit.MEGABYTES,
                        "disk",
                        product -> lifeCycle(product, Shape.TEXT))
                .aimingAt(Target.ratio(1.25)));
        return rows;
    }

    private List<Row> costs() {
        List<Row> rows = new ArrayList<>();
        rows.add(Row.of(
                "growth",
                String.format(Locale.ROOT, "longest put while growing to %,d entries", effort.manyEntries(LARGE)),
                Unit.MILLISECONDS,
                new Target(10, 5),
                new Source("unsized", growth(Product.UNSIZED), "longest"),
                new Source("presized", growth(Product.MIRRORMAP), "longest")));
        for (String method : List.of("get", "put")) {
            rows.add(besideChronicle(
                            "allocation/" + method,
                            "heap allocated per " + method,
                            Unit.BYTES,
                            method + ".allocated",
                            this::fixedRate)
                    .withoutRatio()
                    .aimingAt(Target.NO_ALLOCATION));
        }
        for (int keys : List.of(SMALL, MEDIUM)) {
            Function<Product, Job> get =
                    product -> operation("get", product, Shape.TEXT, keys, 1).inForks(effort.forks());
            rows.add(Row.of(
                    keys == SMALL ? "checked/10k" : "checked/1m",
                    label("get with checked reads", Shape.TEXT, effort.entries(keys)),
                    RATE,
                    Target.NONE,
                    new Source("checked", get.apply(Product.CHECKED), Job.SCORE),
                    new Source("unchecked", get.apply(Product.MIRRORMAP), Job.SCORE)));
        }
        // A job apart from the headline cell, which should not run beside nodes that keep dialling.
        Job alone = operation("put", Product.MIRRORMAP, Shape.TEXT, SMALL, 1)
                .with("absentPeers", 0)
                .inForks(effort.forks());
        for (int peers : List.of(2, 128)) {
            rows.add(Row.of(
                    "absent/" + peers,
                    "put with " + peers + " peers down, against no cluster",
                    RATE,
                    Target.ratio(0.9),
                    new Source("replicated", alone.with("absentPeers", peers), Job.SCORE),
                    new Source("unreplicated", alone, Job.SCORE)));
        }
        return rows;
    }

    private Job operation(String method, Product product, Shape shape, int keys, int threads) {
        return Job.of(
                Operations.class,
                "method",
                method,
                "product",
                product,
                "shape",
                shape,
                "keys",
                effort.entries(keys),
                "threads",
                threads);
    }

    /** Chronicle Map cannot do without a size, so only MirrorMap goes without. */
    private Job lifeCycle(Product product, Shape shape) {
        return Job.of(
                LifeCycle.class,
                "product",
                product == Product.MIRRORMAP ? Product.UNSIZED : product,
                "shape",
                shape,
                "keys",
                effort.entries(MEDIUM));
    }

    private Job large(Product product, Shape shape) {
        return Job.of(LargeMap.class, "product", product, "shape", shape, "keys", effort.manyEntries(LARGE));
    }

    private Job growth(Product product) {
        return Job.of(Growth.class, "product", product, "keys", effort.manyEntries(LARGE));
    }

    private Job fixedRate(Product product) {
        return Job.of(FixedRate.class, "product", product, "keys", effort.entries(MEDIUM));
    }

    private static Row besideChronicle(String id, String label, Unit unit, String metric, Function<Product, Job> job) {
        Function<Product, Source> source = product -> new Source(product.label(), job.apply(product), metric);
        return Row.of(id, label, unit, NO_WORSE, source.apply(Product.MIRRORMAP), source.apply(Product.CHRONICLE));
    }

    private static String id(String operation, Shape shape) {
        return operation + "/" + shape.name().toLowerCase(Locale.ROOT);
    }

    private static String label(String operation, Shape shape, int keys) {
        return String.format(Locale.ROOT, "%s, %s, %,d keys", operation, shape.label(), keys);
    }
}

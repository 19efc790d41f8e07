package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.cluster.Configs;
import io.mirrormap.benchmarks.harness.Jvms;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.replication.ClusterNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ZipfDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/** The JMH benchmarks: operations on keys that are already in the map. */
public class Operations {
    private static final int GETS_PER_PUT = 9;
    private static final double ZIPF_EXPONENT = 0.99;

    /** The loaded map, which the threads share. */
    @State(Scope.Benchmark)
    public static class Loaded {
        @Param("MIRRORMAP")
        public Product product;

        @Param("TEXT")
        public Shape shape;

        @Param("10000")
        public int keys;

        /** Whether a few keys get most of the calls. */
        @Param("false")
        public boolean zipf;

        /** If above zero, the map is a cluster's, with this many peers that never start. */
        @Param("0")
        public int absentPeers;

        @Param("target")
        public String directory;

        LocalMap map;
        Object[] order;

        @Setup
        public void load() throws IOException {
            Jvms.useUpYoungGeneration();
            Path files = Files.createTempDirectory(Path.of(directory), "map");
            map = absentPeers == 0 ? product.open(shape, keys, files) : replicated(files);
            map.load(shape, keys);
            order = zipf ? zipfOrder() : shape.accessOrder(keys);
        }

        @TearDown
        public void close() {
            map.close();
        }

        private LocalMap replicated(Path files) {
            // A line for each absent peer would land among the results.
            Logger.getLogger("").setLevel(Level.WARNING);
            ClusterNode node = ClusterNode.start(
                    Configs.mirrored(1 + absentPeers, Configs.map(files).entries(keys)), 1);
            return new LocalMirrorMap(node.map(Configs.MAP, shape.keyClass(), shape.valueClass()), node::close);
        }

        private Object[] zipfOrder() {
            ZipfDistribution ranks = new ZipfDistribution(new Well19937c(keys), keys, ZIPF_EXPONENT);
            return IntStream.range(0, 2 * keys)
                    .mapToObj(unused -> shape.key(ranks.sample() - 1))
                    .toArray();
        }
    }

    /** A thread's place in the order of keys; the threads start far apart. */
    @State(Scope.Thread)
    public static class Place {
        Caller caller;

        @Setup
        public void start(Loaded loaded, ThreadParams threads) {
            int firstKey = loaded.order.length / threads.getThreadCount() * threads.getThreadIndex();
            caller = new Caller(loaded.map, loaded.shape, loaded.order, firstKey);
        }
    }

    @Benchmark
    public long get(Place place) {
        return place.caller.get();
    }

    @Benchmark
    public void put(Place place) {
        place.caller.put();
    }

    @Benchmark
    @OperationsPerInvocation(GETS_PER_PUT + 1)
    public long mix(Place place) {
        long sum = 0;
        for (int i = 0; i < GETS_PER_PUT; i++) {
            sum += place.caller.get();
        }
        place.caller.put();
        return sum;
    }
}

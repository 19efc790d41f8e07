package io.mirrormap.benchmarks.cluster;

import io.mirrormap.MirrorMap;
import io.mirrormap.benchmarks.harness.Bench;
import io.mirrormap.benchmarks.harness.Shape;
import io.mirrormap.benchmarks.harness.Trial;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.ClusterConfig;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.HdrHistogram.Histogram;

/** The delay of one entry between two threads that never sleep: through nodes in invoker mode, or a bare socket. */
public final class Spinning implements Trial {
    private static final long PAUSE_NS = 50_000;

    private volatile long seen;
    private volatile long seenAtNs;
    private volatile boolean stopped;

    /** Two ends, each used by one thread. */
    private interface Hop extends AutoCloseable {
        void send(long number) throws IOException;

        /** What the sender does while it waits. */
        void pollSender();

        /** The number of the latest message that has arrived. */
        long pollReceiver() throws IOException;

        @Override
        void close() throws IOException;
    }

    @Override
    public void run(Bench bench) throws Exception {
        try (Hop hop = bench.text("hop").equals("socket") ? new BareSocket() : new Invokers(bench.newDirectory())) {
            bench.repeat(() ->
                    bench.samplePercentiles("visible", round(hop, bench.effort().window())));
        }
    }

    private Histogram round(Hop hop, Duration window) throws Exception {
        stopped = false;
        FutureTask<Boolean> receiver = new FutureTask<>(() -> receive(hop));
        new Thread(receiver, "receiver").start();
        // Not timed: it waits for the thread to start, and at first for the link.
        delayNs(hop, receiver);
        Histogram timingsNs = Bench.newHistogram();
        long endNs = System.nanoTime() + window.toNanos();
        while (System.nanoTime() < endNs) {
            timingsNs.recordValue(delayNs(hop, receiver));
        }
        stopped = true;
        receiver.get();
        return timingsNs;
    }

    private boolean receive(Hop hop) throws IOException {
        while (!stopped) {
            long latest = hop.pollReceiver();
            if (latest != seen) {
                seenAtNs = System.nanoTime();
                seen = latest;
            }
        }
        return true;
    }

    private long delayNs(Hop hop, Future<Boolean> receiver) throws Exception {
        long number = seen + 1;
        long startNs = System.nanoTime();
        hop.send(number);
        // The pause lets the acknowledgement pass, so that each entry meets an idle link.
        while (seen != number || System.nanoTime() - startNs < PAUSE_NS) {
            hop.pollSender();
            if (receiver.isDone()) {
                receiver.get();
            }
        }
        return seenAtNs - startNs;
    }

    private static final class Invokers implements Hop {
        private static final String KEY = Shape.textKey(0);

        private final ClusterNode sender;
        private final ClusterNode receiver;
        private final MirrorMap<String, byte[]> source;
        private final MirrorMap<String, byte[]> copy;
        private final ByteBuffer sent = ByteBuffer.allocate(Shape.VALUE_BYTES);
        private final byte[] reuse = new byte[Shape.VALUE_BYTES];

        Invokers(Path directory) {
            ClusterConfig config = Configs.mirrored(2, Configs.map(directory));
            sender = ClusterNode.startInvoker(config, 1);
            receiver = ClusterNode.startInvoker(config, 2);
            source = MirrorMapCluster.map(sender);
            copy = MirrorMapCluster.map(receiver);
        }

        @Override
        public void send(long number) {
            source.set(KEY, sent.putLong(0, number).array());
        }

        @Override
        public void pollSender() {
            sender.poll();
        }

        @Override
        public long pollReceiver() {
            receiver.poll();
            byte[] value = copy.getUsing(KEY, reuse);
            return value == null ? 0 : ByteBuffer.wrap(value).getLong(0);
        }

        @Override
        public void close() {
            sender.close(Duration.ZERO);
            receiver.close(Duration.ZERO);
        }
    }

    private static final class BareSocket implements Hop {
        private static final int MESSAGE_BYTES = 128;

        private final SocketChannel sender;
        private final SocketChannel receiver;
        private final ByteBuffer outgoing = ByteBuffer.allocateDirect(MESSAGE_BYTES);
        private final ByteBuffer incoming = ByteBuffer.allocateDirect(MESSAGE_BYTES);
        private long latest;

        BareSocket() throws IOException {
            try (ServerSocketChannel server =
                    ServerSocketChannel.open().bind(new InetSocketAddress(Loopback.ADDRESS, 0))) {
                sender =
                        SocketChannel.open(server.getLocalAddress()).setOption(StandardSocketOptions.TCP_NODELAY, true);
                receiver = server.accept();
            }
            receiver.configureBlocking(false);
        }

        @Override
        public void send(long number) throws IOException {
            sender.write(outgoing.clear().putLong(0, number));
        }

        @Override
        public void pollSender() {
            Thread.onSpinWait();
        }

        @Override
        public long pollReceiver() throws IOException {
            receiver.read(incoming);
            if (!incoming.hasRemaining()) {
                latest = incoming.clear().getLong(0);
            }
            return latest;
        }

        @Override
        public void close() throws IOException {
            sender.close();
            receiver.close();
        }
    }
}

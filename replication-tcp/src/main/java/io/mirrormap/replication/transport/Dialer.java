package io.mirrormap.replication.transport;

import io.mirrormap.replication.address.Addresses;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.protocol.Engine;
import io.mirrormap.replication.protocol.EngineListener;
import io.mirrormap.replication.spi.NodeContext;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Keeps trying to reach each peer that has no link, with exponential back-off and jitter. Replicator thread only. */
final class Dialer {
    private static final Logger LOG = System.getLogger(Dialer.class.getName());
    private static final long FIRST_DELAY_NS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long PROVEN_NS = TimeUnit.SECONDS.toNanos(1);
    private static final long IDLE_CHECK_NS = TimeUnit.SECONDS.toNanos(1);

    private final String self;
    private final Engine engine;
    private final Sockets sockets;
    private final Executor lookUps;
    private final Executor replicatorThread;
    private final EngineListener listener;
    private final long maxDelayNs;
    private final List<Peer> peers = new ArrayList<>();
    private long dueNs = System.nanoTime();

    Dialer(NodeContext node, Engine engine, Sockets sockets, Executor lookUps, EngineListener listener) {
        this.self = node.hostId() == 0 ? "this client" : "host " + node.hostId();
        this.engine = engine;
        this.sockets = sockets;
        this.lookUps = lookUps;
        this.replicatorThread = node::execute;
        this.listener = listener;
        this.maxDelayNs = node.config().replication().maxReconnectDelay().toNanos();
    }

    /** Adds a peer, or changes the address of one. */
    void add(HostConfig host) {
        peers.stream()
                .filter(peer -> peer.host.hostId() == host.hostId())
                .findFirst()
                .ifPresentOrElse(peer -> peer.host = host, () -> peers.add(new Peer(host)));
        recheck();
    }

    /** A link is gone, so some peer may need dialling. */
    void recheck() {
        dueNs = System.nanoTime();
    }

    long nanosUntilDue(long nowNs) {
        return dueNs - nowNs;
    }

    int doWork(long nowNs) {
        if (nowNs - dueNs < 0) {
            return 0;
        }
        dueNs = nowNs + IDLE_CHECK_NS;
        int started = 0;
        for (int i = 0; i < peers.size(); i++) {
            started += peers.get(i).dialIfDue(nowNs);
        }
        return started;
    }

    private void dueBy(long timeNs) {
        if (timeNs - dueNs < 0) {
            dueNs = timeNs;
        }
    }

    private final class Peer implements SocketLink.Owner {
        private final QuietLog failures = new QuietLog(LOG);
        private HostConfig host;
        private final int hostId;
        private boolean busy;
        private long attemptNs = System.nanoTime();
        private long delayNs;
        private String lastReason = "";

        Peer(HostConfig host) {
            this.host = host;
            this.hostId = host.hostId();
        }

        int dialIfDue(long nowNs) {
            if (busy) {
                return 0;
            } else if (!engine.needsLink(hostId)) {
                delayNs = nowNs - attemptNs >= PROVEN_NS ? 0 : delayNs;
                lastReason = "";
                return 0;
            } else if (nowNs - attemptNs < 0) {
                dueBy(attemptNs);
                return 0;
            }
            busy = true;
            attemptNs = nowNs;
            String uri = host.connectUri();
            if (Addresses.isLiteral(uri)) {
                lookUp(uri).run();
            } else {
                lookUps.execute(() -> replicatorThread.execute(lookUp(uri)));
            }
            return 1;
        }

        /** May block, and returns what the replicator thread is to do next. */
        private Runnable lookUp(String uri) {
            try {
                InetSocketAddress address = Addresses.resolve(uri);
                return () -> dial(address);
            } catch (IOException | RuntimeException e) {
                return () -> fail("cannot look it up: " + e.getMessage());
            }
        }

        private void dial(InetSocketAddress address) {
            try {
                sockets.dial(address, hostId, this);
            } catch (IOException | RuntimeException e) {
                fail(Objects.toString(e.getMessage(), e.toString()));
            }
        }

        @Override
        public void onFailed(SocketLink link, String reason) {
            fail(reason);
        }

        private void fail(String reason) {
            if (!reason.equals(lastReason)) {
                // Hosts start in any order, so a closed port is no cause for alarm.
                Level level = reason.startsWith("Connection refused") ? Level.INFO : Level.WARNING;
                String message = self + " cannot reach host " + hostId + " (\"" + host.name() + "\") at "
                        + host.connectUri() + " and keeps trying: " + reason;
                if (failures.log(level, message)) {
                    lastReason = reason;
                }
            }
            listener.onRefused(hostId, reason);
            onEnded(false);
        }

        @Override
        public void onEnded(boolean wasEstablished) {
            busy = false;
            // A link that fails right after its handshake is no success.
            boolean worked = wasEstablished && System.nanoTime() - attemptNs >= PROVEN_NS;
            delayNs = Math.min(maxDelayNs, worked ? FIRST_DELAY_NS : Math.max(FIRST_DELAY_NS, 2 * delayNs));
            attemptNs = System.nanoTime() + ThreadLocalRandom.current().nextLong(delayNs / 2, delayNs + 1);
            dueBy(attemptNs);
        }
    }
}

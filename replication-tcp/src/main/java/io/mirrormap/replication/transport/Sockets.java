package io.mirrormap.replication.transport;

import io.mirrormap.replication.address.Addresses;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.protocol.Connection;
import io.mirrormap.replication.protocol.Engine;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A node's connections and their selector. It bounds those that are not the engine's. Replicator thread only. */
final class Sockets {
    /** How many accepted connections may be in their TLS handshake, beyond one for each host. */
    static final int MAX_STRANGERS = 64;

    private static final int MAX_LINGERING = 64;
    private static final long LINGER_NS = TimeUnit.SECONDS.toNanos(1);
    private static final int WASTE_BYTES = 16 * 1024;

    /** Up to this many links, a spinning thread is better off reading them than asking the selector first. */
    private static final int MAX_LINKS_READ_DIRECTLY = 2;

    private static final long SELECT_INTERVAL_NS = TimeUnit.MILLISECONDS.toNanos(1);

    private final Selector selector;
    private final Engine engine;
    private final @Nullable Tls tls;
    private final long handshakeTimeoutNs;
    private final Map<Integer, String> certificateNames = new HashMap<>();
    private final ByteBuffer waste = ByteBuffer.allocate(WASTE_BYTES);
    private final Consumer<SelectionKey> dispatcher = this::dispatch;

    // Each queue has one time-out, so its oldest link is also the first to expire.
    private final ArrayDeque<SocketLink> dialling = new ArrayDeque<>();
    private final ArrayDeque<SocketLink> strangers = new ArrayDeque<>();
    private final ArrayDeque<SocketLink> lingering = new ArrayDeque<>();
    private final List<SocketLink> open = new ArrayList<>();

    private boolean inputHeld;
    private long selectedNs = System.nanoTime();
    private int work;

    Sockets(Selector selector, Engine engine, @Nullable Tls tls, long handshakeTimeoutNs) {
        this.selector = selector;
        this.engine = engine;
        this.tls = tls;
        this.handshakeTimeoutNs = handshakeTimeoutNs;
    }

    void admit(HostConfig host) {
        certificateNames.put(host.hostId(), host.certificateName());
    }

    /** Starts to connect. From then on the owner hears how it ends. */
    void dial(InetSocketAddress address, int hostId, SocketLink.Owner owner) throws IOException {
        SocketChannel channel = SocketChannel.open();
        try {
            configure(channel);
            channel.connect(address);
            adopt(channel, address, hostId, owner, dialling);
        } catch (IOException | RuntimeException e) {
            closeQuietly(channel);
            throw e;
        }
    }

    void accept(SocketChannel channel, SocketLink.Owner owner) {
        if (strangers.size() >= MAX_STRANGERS + certificateNames.size()) {
            // The oldest goes, so that silent connections cannot keep a real peer out.
            strangers.getFirst().abort("too many connections were in their TLS handshake");
        }
        try {
            configure(channel);
            adopt(channel, (InetSocketAddress) channel.getRemoteAddress(), 0, owner, strangers);
        } catch (IOException e) {
            closeQuietly(channel);
        }
    }

    private static void configure(SocketChannel channel) throws IOException {
        channel.configureBlocking(false);
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
    }

    private void adopt(
            SocketChannel channel,
            InetSocketAddress remote,
            int hostId,
            SocketLink.Owner owner,
            ArrayDeque<SocketLink> queue)
            throws IOException {
        SelectionKey key = channel.register(selector, SelectionKey.OP_CONNECT);
        SocketLink link = new SocketLink(this, key, Addresses.format(remote), hostId, owner);
        key.attach(link);
        link.deadlineNs = System.nanoTime() + handshakeTimeoutNs;
        queue.add(link);
        link.onReady(SelectionKey.OP_CONNECT);
    }

    /** Serves the sockets that are ready now, and returns the work done. */
    int poll(long nowNs) throws IOException {
        work = 0;
        if (nowNs - selectedNs < SELECT_INTERVAL_NS && canReadDirectly()) {
            readOpenLinks(false);
        } else {
            selectedNs = nowNs;
            selector.selectNow(dispatcher);
            readHeldInput();
        }
        return work;
    }

    /** Sleeps until a socket is ready, the selector is woken or the time is up, and then serves what is ready. */
    int await(long timeoutNs) throws IOException {
        work = 0;
        selector.select(dispatcher, TimeUnit.NANOSECONDS.toMillis(timeoutNs - 1) + 1);
        readHeldInput();
        return work;
    }

    private boolean canReadDirectly() {
        boolean can = !open.isEmpty() && open.size() <= MAX_LINKS_READ_DIRECTLY && dialling.isEmpty();
        for (int i = 0; can && i < open.size(); i++) {
            can = !open.get(i).waitsToWrite();
        }
        return can && strangers.isEmpty();
    }

    private void readHeldInput() {
        if (inputHeld) {
            readOpenLinks(true);
        }
    }

    private void readOpenLinks(boolean onlyHeldInput) {
        inputHeld = false;
        // Backwards and checked, since a read may close any of the links.
        for (int i = open.size() - 1; i >= 0; i--) {
            if (i < open.size() && (!onlyHeldInput || open.get(i).holdsInput())) {
                work += open.get(i).onReady(SelectionKey.OP_READ);
            }
        }
    }

    private void dispatch(SelectionKey key) {
        if (!key.isValid()) {
            return;
        }
        if (key.attachment() instanceof SocketLink link) {
            work += link.onReady(key.readyOps());
        } else {
            work += ((Acceptor) key.attachment()).onAcceptable();
        }
    }

    /** Gives up connections whose time is over. */
    void expire(long nowNs) {
        expire(dialling, nowNs, "there was no answer in time");
        expire(strangers, nowNs, "the TLS handshake was not finished in time");
        expire(lingering, nowNs, "");
    }

    private static void expire(ArrayDeque<SocketLink> queue, long nowNs, String reason) {
        while (!queue.isEmpty() && nowNs - queue.getFirst().deadlineNs >= 0) {
            queue.removeFirst().abort(reason);
        }
    }

    /** Whether TLS holds input that the selector will not announce. */
    boolean holdsInput() {
        return inputHeld;
    }

    void readAgain() {
        inputHeld = true;
    }

    Wire wireFor(SocketChannel channel, boolean dialled) throws IOException {
        return tls == null ? Wire.plain(channel) : new TlsWire(channel, tls.newEngine(dialled));
    }

    @Nullable
    String certificateName(int hostId) {
        return certificateNames.get(hostId);
    }

    ByteBuffer waste() {
        return waste.clear();
    }

    Connection onOpen(SocketLink link, int dialledHostId) {
        forget(link);
        open.add(link);
        return link.isDialled() ? engine.dialled(link, dialledHostId) : engine.accepted(link);
    }

    void onLingering(SocketLink link) {
        forget(link);
        if (lingering.size() == MAX_LINGERING) {
            lingering.getFirst().dispose();
        }
        link.deadlineNs = System.nanoTime() + LINGER_NS;
        lingering.add(link);
    }

    void onClosed(SocketLink link) {
        forget(link);
    }

    private void forget(SocketLink link) {
        if (!open.remove(link) && !lingering.remove(link)) {
            (link.isDialled() ? dialling : strangers).remove(link);
        }
    }

    /** Closes every channel, the listening one included. Its port is free when this returns. */
    void close() {
        for (SelectionKey key : List.copyOf(selector.keys())) {
            closeQuietly(key.channel());
        }
        closeQuietly(selector);
    }

    static void closeQuietly(Closeable closeable) {
        try {
            closeable.close();
        } catch (IOException e) {
            // The descriptor is released either way, and nothing is waiting for its last bytes.
        }
    }
}

package io.mirrormap.replication.transport;

import io.mirrormap.MirrorMapException;
import io.mirrormap.replication.address.Addresses;
import io.mirrormap.replication.config.HostConfig;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;

/** The listening socket. Replicator thread only, once it is made. */
final class Acceptor implements SocketLink.Owner {
    private static final Logger LOG = System.getLogger(Acceptor.class.getName());
    private static final int BACKLOG = 512;

    /** A flood of connections must leave time for the links. */
    private static final int ACCEPTS_PER_CYCLE = 8;

    private final int hostId;
    private final Sockets sockets;
    private final ServerSocketChannel channel;
    private final SelectionKey key;
    private final QuietLog failures = new QuietLog(LOG);

    /** Binds, which may block on a name look-up. */
    Acceptor(HostConfig host, boolean secured, Selector selector, Sockets sockets) throws IOException {
        this.hostId = host.hostId();
        this.sockets = sockets;
        this.channel = ServerSocketChannel.open();
        String uri = host.bindUri().orElse(host.connectUri());
        String shown = uri;
        try {
            InetSocketAddress address = Addresses.resolve(uri);
            shown = uri.contains(":") ? uri : Addresses.format(address) + " (" + uri + ")";
            channel.setOption(StandardSocketOptions.SO_REUSEADDR, true);
            channel.bind(address, BACKLOG).configureBlocking(false);
            key = channel.register(selector, SelectionKey.OP_ACCEPT, this);
            announce(hostId, address, secured);
        } catch (IOException | RuntimeException e) {
            Sockets.closeQuietly(channel);
            throw new MirrorMapException(
                    QuietLog.printable("host " + hostId + " cannot listen on " + shown + ": " + e.getMessage()
                            + "; free that address, or change the host's "
                            + (host.bindUri().isPresent() ? "bindUri" : "connectUri or give it a bindUri")),
                    e);
        }
    }

    static void announce(int hostId, InetSocketAddress address, boolean secured) {
        String listening = "host " + hostId + " listens on " + Addresses.format(address);
        if (secured || address.getAddress().isLoopbackAddress()) {
            LOG.log(Level.INFO, listening + (secured ? " with TLS" : ""));
        } else {
            LOG.log(
                    Level.WARNING,
                    listening + " without TLS, so anyone who can reach it can read and change the maps; add a tls"
                            + " section to the cluster config");
        }
    }

    int onAcceptable() {
        int accepted = 0;
        try {
            SocketChannel next;
            while (accepted < ACCEPTS_PER_CYCLE && (next = channel.accept()) != null) {
                sockets.accept(next, this);
                accepted++;
            }
        } catch (IOException e) {
            // Out of descriptors, most likely. The socket stays ready, so going on at once would spin.
            key.interestOps(0);
            failures.warn("host " + hostId + " cannot accept connections: " + e.getMessage());
        }
        return accepted;
    }

    /** Takes up accepting again after a failure. */
    void resume() {
        key.interestOps(SelectionKey.OP_ACCEPT);
    }

    @Override
    public void onFailed(SocketLink link, String reason) {
        failures.warn("host " + hostId + " refused a connection from " + link.remoteAddress() + ": " + reason);
    }
}

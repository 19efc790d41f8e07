package io.mirrormap.file;

import java.io.Closeable;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Wakes a consumer in another process with one byte on a Unix socket. The socket lies beside the map file, where other
 * containers can reach it, or in the temporary folder if that path is too long for a socket. A ring never blocks and
 * may be lost, so consumers also wake by themselves now and then.
 */
final class Doorbell {
    private static final System.Logger LOG = System.getLogger(Doorbell.class.getName());

    private final Path map;
    private final long incarnation;
    private final IntConsumer onRing;
    private final ByteBuffer outgoing = ByteBuffer.allocate(1);
    private final @Nullable SocketChannel[] bySlot = new SocketChannel[Layout.PROCESS_COUNT];
    private final List<Closeable> listening = new ArrayList<>();
    private final List<SocketChannel> callers = new CopyOnWriteArrayList<>();
    private boolean started;
    private boolean closed;

    Doorbell(Path map, long incarnation, IntConsumer onRing) {
        this.map = map;
        this.incarnation = incarnation;
        this.onRing = onRing;
    }

    synchronized void listen(int slot) {
        if (started || closed || !Files.exists(map)) {
            return;
        }
        started = true;
        for (Path socket : socketsOf(slot)) {
            try {
                listenOn(socket);
                return;
            } catch (IOException | UnsupportedOperationException e) {
                LOG.log(Level.DEBUG, () -> "cannot listen on " + socket, e);
                closeListening();
            }
        }
        LOG.log(
                Level.WARNING,
                () -> map + ": no wake-up socket; other processes' writes are noticed up to 100 ms late");
    }

    synchronized void ring(int slot, int consumer) {
        boolean interrupted = Thread.interrupted();
        // A second try, because the slot may have passed to another process since the last ring.
        for (int attempt = 0; attempt < 2 && !closed; attempt++) {
            SocketChannel channel = bySlot[slot] != null ? bySlot[slot] : connect(slot);
            if (channel == null) {
                break;
            }
            try {
                bySlot[slot] = channel;
                channel.write(outgoing.clear().put(0, (byte) consumer));
                break;
            } catch (IOException gone) {
                closeQuietly(channel);
                bySlot[slot] = null;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    synchronized void close() {
        closed = true;
        closeListening();
        for (SocketChannel channel : bySlot) {
            closeQuietly(channel);
        }
    }

    private void listenOn(Path socket) throws IOException {
        ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        listening.add(server);
        Files.deleteIfExists(socket);
        server.bind(UnixDomainSocketAddress.of(socket)).configureBlocking(false);
        listening.add(() -> Files.deleteIfExists(socket));
        Files.setPosixFilePermissions(socket, Files.getPosixFilePermissions(map));
        Selector selector = Selector.open();
        listening.add(selector);
        server.register(selector, SelectionKey.OP_ACCEPT);
        Daemons.named("mirrormap-doorbell").newThread(() -> answer(selector)).start();
    }

    private void answer(Selector selector) {
        ByteBuffer incoming = ByteBuffer.allocateDirect(256);
        Consumer<SelectionKey> action = key -> answer(key, incoming);
        try {
            while (selector.isOpen()) {
                selector.select(action);
            }
        } catch (IOException | ClosedSelectorException | CancelledKeyException e) {
            LOG.log(Level.DEBUG, "the doorbell has closed", e);
        }
    }

    private void answer(SelectionKey key, ByteBuffer incoming) {
        try {
            if (key.channel() instanceof ServerSocketChannel server) {
                accept(server, key.selector());
            } else if (((SocketChannel) key.channel()).read(incoming.clear()) < 0) {
                key.channel().close();
            } else {
                for (int i = 0; i < incoming.position(); i++) {
                    onRing.accept(incoming.get(i));
                }
            }
        } catch (IOException e) {
            closeQuietly(key.channel());
        }
    }

    private void accept(ServerSocketChannel server, Selector selector) throws IOException {
        SocketChannel caller = server.accept();
        if (caller != null) {
            callers.removeIf(known -> !known.isOpen());
            callers.add(caller);
            caller.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        }
    }

    private @Nullable SocketChannel connect(int slot) {
        for (Path socket : socketsOf(slot)) {
            SocketChannel channel = null;
            try {
                channel = SocketChannel.open(StandardProtocolFamily.UNIX);
                channel.configureBlocking(false);
                if (channel.connect(UnixDomainSocketAddress.of(socket))) {
                    return channel;
                }
            } catch (IOException | UnsupportedOperationException nobodyThere) {
                // The other place is next.
            }
            closeQuietly(channel);
        }
        return null;
    }

    private List<Path> socketsOf(int slot) {
        String name = "mirrormap-" + Long.toHexString(incarnation ^ Host.inode(map)) + ".wake-" + slot;
        return List.of(
                map.resolveSibling(map.getFileName() + ".wake-" + slot),
                Path.of(System.getProperty("java.io.tmpdir"), name));
    }

    private void closeListening() {
        listening.forEach(Doorbell::closeQuietly);
        listening.clear();
        callers.forEach(Doorbell::closeQuietly);
    }

    private static void closeQuietly(@Nullable Closeable closeable) {
        try {
            if (closeable != null) {
                closeable.close();
            }
        } catch (IOException e) {
            LOG.log(Level.DEBUG, "cannot close a wake-up socket", e);
        }
    }
}

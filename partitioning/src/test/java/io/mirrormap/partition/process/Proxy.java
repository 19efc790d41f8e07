package io.mirrormap.partition.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Forwards loopback connections to one host. It can hold their bytes back and deliver them late, or break them. */
final class Proxy implements Closeable {
    /** All voters dial a voter at one address, so the dialler is told from its first request. */
    static final int ANY_VOTER = 0;

    /** How the header of each Ratis request begins: the ids of its sender and its receiver. */
    private static final Pattern RATIS_HEADER = Pattern.compile("\\x0a\\x01([1-9])\\x12\\x01[1-9]\\x1a");

    private record Stall(int hostId, CompletableFuture<Void> over) {}

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final List<Connection> connections = new CopyOnWriteArrayList<>();
    private final int dialler;
    private final int target;
    private volatile Stall stall = new Stall(-1, CompletableFuture.completedFuture(null));

    Proxy(int dialler, int target, String address) throws IOException {
        this.dialler = dialler;
        this.target = target;
        int port = Integer.parseInt(address.substring(address.indexOf(':') + 1));
        daemon(() -> {
            while (!listener.isClosed()) {
                connect(port);
            }
        });
    }

    String address() {
        return "127.0.0.1:" + listener.getLocalPort();
    }

    /** Holds back all that goes to or comes from the host. */
    void stall(int hostId) {
        stall = new Stall(hostId, new CompletableFuture<>());
    }

    void release() {
        stall.over.complete(null);
    }

    void breakConnections(int hostId) {
        connections.stream().filter(connection -> connection.joins(hostId)).forEach(Connection::discard);
    }

    private void connect(int port) {
        Connection connection = new Connection();
        try {
            connection.near = listener.accept();
            connection.far.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            connections.add(connection);
            daemon(() -> connection.forward(connection.near, connection.far));
            daemon(() -> connection.forward(connection.far, connection.near));
        } catch (IOException closedOrRefused) {
            connection.discard();
        }
    }

    private static void daemon(Runnable task) {
        Thread thread = new Thread(task, "proxy");
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        release();
        breakConnections(target);
    }

    private final class Connection {
        final Socket far = new Socket();
        Socket near;
        volatile int source = dialler;

        boolean joins(int hostId) {
            return hostId == source || hostId == target;
        }

        void forward(Socket from, Socket to) {
            byte[] buffer = new byte[16 << 10];
            try {
                to.setTcpNoDelay(true);
                for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
                    if (source == ANY_VOTER && from == near) {
                        Matcher header = RATIS_HEADER.matcher(new String(buffer, 0, count, ISO_8859_1));
                        source = header.find() ? Integer.parseInt(header.group(1)) : ANY_VOTER;
                    }
                    Stall current = stall;
                    if (joins(current.hostId)) {
                        current.over.join();
                    }
                    to.getOutputStream().write(buffer, 0, count);
                }
            } catch (IOException ended) {
                // Either end may go at any time.
            }
            discard();
        }

        void discard() {
            connections.remove(this);
            for (Socket socket : near == null ? List.of(far) : List.of(near, far)) {
                try {
                    socket.close();
                } catch (IOException ignored) {
                    // It is gone either way.
                }
            }
        }
    }
}

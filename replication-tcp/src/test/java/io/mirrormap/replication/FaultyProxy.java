package io.mirrormap.replication;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Forwards loopback connections to one port in pieces of random size, and damages them when told to. */
final class FaultyProxy implements AutoCloseable {
    enum Fault {
        /** The connection ends in the middle of a piece. */
        CUT,
        /** One bit changes. */
        FLIP,
        /** Half a piece is lost, and the rest goes on. */
        GAP,
        /** One direction carries nothing any more, and stays open. */
        ONE_WAY
    }

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicInteger faults = new AtomicInteger();
    private final int targetPort;
    private final Random random;
    private volatile int piecesPerFault;
    private volatile String watched;
    private volatile boolean seen;

    FaultyProxy(int targetPort, long seed) throws IOException {
        this.targetPort = targetPort;
        this.random = new Random(seed);
        background(this::accept);
    }

    String address() {
        return "127.0.0.1:" + listener.getLocalPort();
    }

    /** Damages about one piece in so many; 0 for none. */
    void damageOneIn(int pieces) {
        piecesPerFault = pieces;
    }

    int faults() {
        return faults.get();
    }

    void watchFor(String text) {
        watched = text;
    }

    boolean hasSeen() {
        return seen;
    }

    private void accept() {
        while (!listener.isClosed()) {
            Socket client = null;
            try {
                client = listener.accept();
                sockets.add(client);
                join(client, new Socket(InetAddress.getLoopbackAddress(), targetPort));
            } catch (IOException e) {
                drop(client);
            }
        }
    }

    private void join(Socket client, Socket server) throws IOException {
        sockets.add(server);
        client.setTcpNoDelay(true);
        server.setTcpNoDelay(true);
        background(() -> forward(client, server));
        background(() -> forward(server, client));
    }

    private void forward(Socket from, Socket to) {
        byte[] piece = new byte[16 * 1024];
        boolean dark = false;
        try {
            int length;
            while ((length = from.getInputStream().read(piece, 0, 1 + random.nextInt(piece.length))) > 0) {
                if (watched != null && new String(piece, 0, length, StandardCharsets.ISO_8859_1).contains(watched)) {
                    seen = true;
                }
                Fault fault = dark ? null : nextFault();
                dark |= fault == Fault.ONE_WAY;
                if (fault == Fault.FLIP) {
                    piece[random.nextInt(length)] ^= (byte) (1 << random.nextInt(8));
                }
                if (!dark) {
                    to.getOutputStream()
                            .write(piece, 0, fault == Fault.CUT || fault == Fault.GAP ? length / 2 : length);
                }
                if (fault == Fault.CUT) {
                    return;
                }
            }
        } catch (IOException e) {
            // One side has gone, so the other is dropped below.
        } finally {
            drop(from);
            drop(to);
        }
    }

    private Fault nextFault() {
        int odds = piecesPerFault;
        if (odds == 0 || random.nextInt(odds) != 0) {
            return null;
        }
        return Fault.values()[faults.getAndIncrement() % Fault.values().length];
    }

    private void drop(Socket socket) {
        try {
            if (socket != null && sockets.remove(socket)) {
                socket.close();
            }
        } catch (IOException e) {
            // It is closed all the same.
        }
    }

    private static void background(Runnable task) {
        Thread thread = new Thread(task, "faulty-proxy");
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        sockets.forEach(this::drop);
    }
}

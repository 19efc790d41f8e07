package io.mirrormap.partition.process;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** Forwards loopback connections to one port. It can hold their bytes back and deliver them late, or break them. */
final class Proxy implements Closeable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private volatile CompletableFuture<Void> flowing = CompletableFuture.completedFuture(null);

    Proxy(String target) throws IOException {
        int port = Integer.parseInt(target.substring(target.indexOf(':') + 1));
        daemon(() -> {
            while (!listener.isClosed()) {
                connect(port);
            }
        });
    }

    String address() {
        return "127.0.0.1:" + listener.getLocalPort();
    }

    void stall() {
        flowing = new CompletableFuture<>();
    }

    void release() {
        flowing.complete(null);
    }

    void breakConnections() {
        sockets.forEach(this::discard);
    }

    private void connect(int port) {
        Socket near = null;
        try {
            near = listener.accept();
            Socket far = new Socket(InetAddress.getLoopbackAddress(), port);
            Socket accepted = near;
            sockets.addAll(List.of(near, far));
            daemon(() -> forward(accepted, far));
            daemon(() -> forward(far, accepted));
        } catch (IOException closedOrRefused) {
            if (near != null) {
                discard(near);
            }
        }
    }

    private void forward(Socket from, Socket to) {
        byte[] buffer = new byte[16 << 10];
        try {
            to.setTcpNoDelay(true);
            for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
                flowing.join();
                to.getOutputStream().write(buffer, 0, count);
            }
        } catch (IOException ended) {
            // Either end may go at any time.
        }
        discard(from);
        discard(to);
    }

    private void discard(Socket socket) {
        sockets.remove(socket);
        try {
            socket.close();
        } catch (IOException ignored) {
            // It is gone either way.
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
        breakConnections();
    }
}

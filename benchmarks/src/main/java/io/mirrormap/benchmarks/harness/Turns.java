package io.mirrormap.benchmarks.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Lets several JVMs measure in turns, one round each, while the others sleep. A machine's speed drifts from second to
 * second, a shared one's by a factor of two; rounds that lie side by side drift together, and their ratio holds.
 *
 * <p>A JVM's first turn starts with it. It ends a turn by writing a byte or by exiting, and reads a byte to go on.
 */
final class Turns implements AutoCloseable {
    private static final String PORT_PROPERTY = "mirrormap.turns.port";
    private static final int LONGEST_TURN_MS = 120_000;
    private static final int ACCEPT_POLL_MS = 20;

    /** In a measured JVM, its line to the one that hands out the turns. */
    private static @Nullable Socket line;

    private final ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
    private final List<Socket> waiting = new ArrayList<>();

    Turns() throws IOException {
        server.setSoTimeout(ACCEPT_POLL_MS);
    }

    /** In a measured JVM: ends this turn and sleeps until the next. */
    static void awaitNext() throws IOException {
        if (line == null) {
            line = new Socket("127.0.0.1", Integer.getInteger(PORT_PROPERTY));
        }
        line.getOutputStream().write(1);
        if (line.getInputStream().read() < 0) {
            throw new IOException("the benchmark command has ended");
        }
    }

    /** The flag that tells a measured JVM where to ask for turns. */
    String flag() {
        return "-D" + PORT_PROPERTY + "=" + server.getLocalPort();
    }

    /** Waits out the first turn of a JVM that has just been started. */
    void admit(Future<?> jvm) throws IOException {
        for (int waitedMs = 0; !jvm.isDone(); waitedMs += ACCEPT_POLL_MS) {
            try {
                Socket socket = server.accept();
                socket.setSoTimeout(LONGEST_TURN_MS);
                awaitEndOfTurn(socket);
                return;
            } catch (SocketTimeoutException notYet) {
                if (waitedMs > LONGEST_TURN_MS) {
                    throw notYet;
                }
            }
        }
    }

    /** Hands out turns until every JVM has exited. */
    void rotate() throws IOException {
        while (!waiting.isEmpty()) {
            Socket socket = waiting.remove(0);
            socket.getOutputStream().write(1);
            awaitEndOfTurn(socket);
        }
    }

    @Override
    public void close() throws IOException {
        for (Socket socket : waiting) {
            socket.close();
        }
        server.close();
    }

    private void awaitEndOfTurn(Socket socket) throws IOException {
        if (socket.getInputStream().read() < 0) {
            socket.close();
        } else {
            waiting.add(socket);
        }
    }
}

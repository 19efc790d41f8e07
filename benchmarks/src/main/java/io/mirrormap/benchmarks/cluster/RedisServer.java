package io.mirrormap.benchmarks.cluster;

import io.mirrormap.benchmarks.harness.Shape;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** A redis-server process of our own, with a client that only pipelines, so that little of the cost is the client's. */
public final class RedisServer implements AutoCloseable {
    private static final String COMMAND = "redis-server";

    private final int port = Loopback.freePort();
    private final Process process;
    private final Socket socket;
    private final OutputStream requests;
    private final BufferedReader replies;

    /** Persistence is off, and a full sync goes from socket to socket, at once and uncompressed. */
    RedisServer(Path directory) throws IOException {
        process = new ProcessBuilder(
                        COMMAND,
                        "--bind",
                        Loopback.ADDRESS,
                        "--port",
                        Integer.toString(port),
                        "--dir",
                        directory.toString(),
                        "--loglevel",
                        "warning",
                        "--save",
                        "",
                        "--appendonly",
                        "no",
                        "--repl-diskless-sync",
                        "yes",
                        "--repl-diskless-sync-delay",
                        "0",
                        "--repl-diskless-load",
                        "on-empty-db",
                        "--rdbcompression",
                        "no",
                        "--client-output-buffer-limit",
                        "replica 0 0 0")
                .inheritIO()
                .start();
        Waiting.until(COMMAND + " to listen", this::isListening);
        socket = new Socket(Loopback.ADDRESS, port);
        socket.setTcpNoDelay(true);
        requests = new BufferedOutputStream(socket.getOutputStream(), 1 << 16);
        replies = new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.ISO_8859_1));
    }

    public static boolean isInstalled() {
        return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .anyMatch(directory -> Files.isExecutable(Path.of(directory, COMMAND)));
    }

    /** Sets the keys with these numbers, a pipeline at a time. */
    void set(long firstKey, int keys) throws IOException {
        byte[] head = ascii("*3\r\n$3\r\nSET\r\n$16\r\n");
        byte[] tail = ascii("\r\n$" + Shape.VALUE_BYTES + "\r\n"
                + new String(Shape.bytesValue(0), StandardCharsets.ISO_8859_1) + "\r\n");
        int unanswered = 0;
        for (int i = 0; i < keys; i++) {
            requests.write(head);
            requests.write(ascii(Shape.textKey(firstKey + i)));
            requests.write(tail);
            // One pipeline stays in flight while the next is written, so that the server never waits for us.
            if (++unanswered == 2 * Feeder.BATCH) {
                expectOk(Feeder.BATCH);
                unanswered = Feeder.BATCH;
            }
        }
        expectOk(unanswered);
    }

    void follow(RedisServer primary) throws IOException {
        requests.write(ascii("REPLICAOF " + Loopback.ADDRESS + " " + primary.port + "\r\n"));
        expectOk(1);
    }

    /** False also while the server answers that it is loading. */
    boolean holds(long keys) {
        try {
            requests.write(ascii("DBSIZE\r\n"));
            requests.flush();
            return (":" + keys).equals(replies.readLine());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
        process.destroyForcibly().onExit().join();
    }

    private void expectOk(int count) throws IOException {
        requests.flush();
        for (int i = 0; i < count; i++) {
            String reply = replies.readLine();
            if (!"+OK".equals(reply)) {
                throw new IOException(COMMAND + " answered " + reply);
            }
        }
    }

    private boolean isListening() {
        try (Socket probe = new Socket(Loopback.ADDRESS, port)) {
            return probe.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }
}

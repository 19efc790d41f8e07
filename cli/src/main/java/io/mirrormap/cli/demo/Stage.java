package io.mirrormap.cli.demo;

import io.mirrormap.cli.terminal.CommandException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.commons.io.file.PathUtils;

/**
 * Where a demo plays: a temporary folder, free loopback ports and child processes. Closing it, or Ctrl-C, ends the
 * children and deletes the folder. Nodes also end by themselves if this process is killed outright.
 */
public final class Stage implements AutoCloseable {
    /** What {@code mirrormap node} prints once it is up. */
    public static final String NODE_READY = " is running";

    private static final String LOOPBACK = "127.0.0.1";

    // Below the ports that systems give to outgoing connections, so that a killed host finds its port free on return.
    private static final int FIRST_PORT = 20_000;
    private static final int LAST_PORT = 32_000;
    private static final int PORT_ATTEMPTS = 1000;

    // These JVMs share one machine and live for seconds, too briefly for the optimizing compiler to pay.
    private static final List<String> JVM_FLAGS = List.of("-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

    private final Path folder;
    private final List<ChildProcess> children = new ArrayList<>();
    private final Set<Integer> ports = new HashSet<>();
    private final Thread onInterrupt = new Thread(this::clear, "mirrormap-demo-cleanup");
    private boolean cleared;

    /** Makes the folder. */
    public Stage() throws IOException {
        folder = Files.createTempDirectory("mirrormap-demo-");
        Runtime.getRuntime().addShutdownHook(onInterrupt);
    }

    /** The temporary folder, which is also the children's working directory. */
    public Path folder() {
        return folder;
    }

    /** A loopback {@code address:port} that nothing listens on, and that this stage has not given out before. */
    public String freeAddress() {
        for (int attempt = 0; attempt < PORT_ATTEMPTS; attempt++) {
            int port = ThreadLocalRandom.current().nextInt(FIRST_PORT, LAST_PORT);
            if (ports.add(port) && isFree(port)) {
                return LOOPBACK + ":" + port;
            }
        }
        throw new CommandException("cannot listen on any port of " + LOOPBACK + "; is the loopback interface up?");
    }

    private static boolean isFree(int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(LOOPBACK, port));
            return true;
        } catch (IOException taken) {
            return false;
        }
    }

    /** Starts {@code mirrormap node} and returns at once; wait with {@code awaitOutput(NODE_READY)}. */
    public ChildProcess startNode(Path config, int hostId, String... options) {
        List<String> arguments = new ArrayList<>(
                List.of("node", "--config", config.toString(), "--host", String.valueOf(hostId), "--until-input-ends"));
        arguments.addAll(List.of(options));
        return start(arguments.toArray(String[]::new));
    }

    /** Starts any {@code mirrormap} command and returns at once. */
    public synchronized ChildProcess start(String... arguments) {
        if (cleared) {
            throw new CommandException("the demo was stopped");
        }
        ChildProcess child =
                ChildProcess.start(folder.resolve("process-" + children.size() + ".log"), JVM_FLAGS, arguments);
        children.add(child);
        return child;
    }

    @Override
    public void close() {
        clear();
        try {
            Runtime.getRuntime().removeShutdownHook(onInterrupt);
        } catch (IllegalStateException shuttingDown) {
            // The hook has found, or will find, nothing left to do.
        }
    }

    private synchronized void clear() {
        if (!cleared) {
            cleared = true;
            children.forEach(ChildProcess::kill);
            try {
                PathUtils.deleteDirectory(folder);
            } catch (IOException e) {
                throw new UncheckedIOException("cannot delete the demo's folder " + folder, e);
            }
        }
    }
}

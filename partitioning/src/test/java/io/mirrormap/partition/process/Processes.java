package io.mirrormap.partition.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.Configs;
import io.mirrormap.partition.PartitionClient;
import io.mirrormap.partition.PartitionUnavailableException;
import io.mirrormap.partition.PartitionedMap;
import io.mirrormap.partition.history.Event;
import io.mirrormap.partition.history.Linearizability;
import io.mirrormap.partition.history.Workload;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Hosts in child JVMs, all under load, each of whose links to another runs through a {@link Proxy}; and a client. */
final class Processes implements AutoCloseable {
    final ClusterConfig config;
    final BlockingQueue<String> holds = new LinkedBlockingQueue<>();
    PartitionClient client;
    PartitionedMap<String, Long> map;

    private final Path folder;
    private final String classPath;
    private final Map<List<Integer>, Proxy> proxies = new HashMap<>();
    private final Map<Integer, Process> running = new TreeMap<>();
    private final BlockingQueue<String> confirmations = new LinkedBlockingQueue<>();
    private Workload clientLoad;

    /** Classes in {@code patches} replace those of the product in the hosts. */
    Processes(ClusterConfig config, Path folder, Path patches) throws IOException {
        this.config = config;
        this.folder = folder;
        this.classPath = patches + File.pathSeparator + System.getProperty("java.class.path");
        for (HostConfig host : config.hosts()) {
            ClusterConfig.Builder own = config.toBuilder();
            for (HostConfig peer : config.hosts()) {
                if (peer.hostId() != host.hostId()) {
                    Proxy proxy = new Proxy(peer.connectUri());
                    proxies.put(List.of(host.hostId(), peer.hostId()), proxy);
                    own.host(peer.toBuilder().connectUri(proxy.address()).build());
                }
            }
            Files.writeString(
                    folder.resolve(host.hostId() + ".yaml"), own.build().toYaml());
        }
    }

    void startAll() throws IOException {
        for (HostConfig host : config.hosts()) {
            start(host.hostId());
        }
        client = await().atMost(Configs.PATIENCE)
                .ignoreException(PartitionUnavailableException.class)
                .until(() -> PartitionClient.connect(config), connected -> true);
        map = client.map("m", String.class, Long.class);
        settle();
        clientLoad = new Workload(map, folder, 2);
    }

    void start(int hostId) throws IOException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx128m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Xshare:auto",
                        "-Djava.util.logging.SimpleFormatter.format=%1$tT.%1$tL %4$s %5$s%6$s%n",
                        "-cp",
                        classPath,
                        HostMain.class.getName(),
                        folder.resolve(hostId + ".yaml").toString(),
                        Integer.toString(hostId))
                .redirectError(ProcessBuilder.Redirect.appendTo(
                        folder.resolve(hostId + ".log").toFile()))
                .start();
        running.put(hostId, process);
        Thread reader = new Thread(() -> {
            try {
                for (String line; (line = process.inputReader().readLine()) != null; ) {
                    (line.startsWith("held") ? holds : confirmations).add(line);
                }
            } catch (IOException killed) {
                // Killing a process closes its streams.
            }
        });
        reader.setDaemon(true);
        reader.start();
    }

    void kill(int hostId) {
        running.remove(hostId).destroyForcibly().onExit().join();
    }

    void signal(String name, int hostId) throws IOException, InterruptedException {
        String command = "kill -" + name + " " + running.get(hostId).pid();
        assertThat(new ProcessBuilder("sh", "-c", command).start().waitFor()).isZero();
    }

    /** The proxies on the links between this host and the other hosts. */
    List<Proxy> linksOf(int hostId) {
        return proxies.entrySet().stream()
                .filter(link -> link.getKey().contains(hostId))
                .map(Map.Entry::getValue)
                .toList();
    }

    void orderAll(String order) throws IOException, InterruptedException {
        for (Process process : running.values()) {
            process.getOutputStream().write((order + "\n").getBytes(StandardCharsets.UTF_8));
            process.getOutputStream().flush();
        }
        for (int i = 0; i < running.size(); i++) {
            assertThat(confirmations.poll(Configs.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                    .isEqualTo("done");
        }
    }

    void awaitStatus(Predicate<ClusterStatus> condition) {
        await().atMost(Configs.PATIENCE).pollInterval(Duration.ofMillis(20)).until(client::status, condition);
    }

    /** Waits until the host has been replaced as the primary of every slot that had an in-sync backup. */
    void awaitDeposed(int hostId) {
        awaitStatus(status -> status.slots().stream().noneMatch(slot -> slot.primary() == hostId && slot.available()));
    }

    int leader() {
        return await().atMost(Configs.PATIENCE).until(() -> client.status().leader(), leader -> leader != 0);
    }

    void settle() {
        awaitStatus(status -> !status.slots().isEmpty()
                && status.unsettledSlots() == 0
                && status.hosts().stream().noneMatch(host -> host.state() == ClusterStatus.State.DOWN));
    }

    /** Ends the load, adds a last read of every key to the history, and returns what is not linearizable in it. */
    List<Event> violations() throws IOException, InterruptedException {
        clientLoad.close();
        orderAll("rest");
        List<Event> history = new ArrayList<>(Workload.read(folder));
        long startNs = System.nanoTime();
        Map<String, Long> last = contents();
        long endNs = System.nanoTime();
        history.addAll(history.stream()
                .map(Event::key)
                .distinct()
                .map(key -> new Event(Event.Kind.GET, key, 0, 0, last.getOrDefault(key, 0L), startNs, endNs))
                .toList());
        List<Event> violations = Linearizability.violations(history);
        System.out.printf(
                "%d operations, %d with an unknown outcome, %d keys not linearizable%n",
                history.size(), history.stream().filter(Event::isUnknown).count(), violations.size());
        assertThat(history).hasSizeGreaterThan(1000);
        return violations;
    }

    Map<String, Long> contents() {
        return await().atMost(Configs.PATIENCE)
                .ignoreException(PartitionUnavailableException.class)
                .until(() -> new HashMap<>(map), read -> true);
    }

    @Override
    public void close() throws IOException {
        List.copyOf(running.keySet()).forEach(this::kill);
        for (Proxy proxy : proxies.values()) {
            proxy.close();
        }
        if (client != null) {
            client.close();
        }
    }
}

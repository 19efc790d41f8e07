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
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Hosts in child JVMs, all under load, each of whose links, Ratis's too, runs through a {@link Proxy}; and a client. */
final class Processes implements AutoCloseable {
    final ClusterConfig config;
    final BlockingQueue<String> holds = new LinkedBlockingQueue<>();
    final List<Proxy> ordinaryLinks = new ArrayList<>();
    final List<Proxy> consensusLinks = new ArrayList<>();

    /** What the test itself did to the map, beside the workloads. */
    final Queue<Event> staged = new ConcurrentLinkedQueue<>();

    PartitionClient client;
    PartitionedMap<String, Long> map;

    private final Path folder;
    private final String classPath;
    private final Map<Integer, Process> running = new TreeMap<>();
    private final BlockingQueue<String> confirmations = new LinkedBlockingQueue<>();
    private Workload clientLoad;

    /** Classes in {@code patches} replace those of the product in the hosts. */
    Processes(ClusterConfig direct, Path folder, Path patches) throws IOException {
        this.folder = folder;
        this.classPath = patches + File.pathSeparator + System.getProperty("java.class.path");
        ClusterConfig.Builder common = direct.toBuilder();
        for (HostConfig host : direct.hosts()) {
            if (host.consensusUri().isPresent()) {
                String bound = host.consensusUri().get();
                Proxy proxy = new Proxy(Proxy.ANY_VOTER, host.hostId(), bound);
                consensusLinks.add(proxy);
                common.host(host.toBuilder()
                        .consensusUri(proxy.address())
                        .consensusBindUri(bound)
                        .build());
            }
        }
        this.config = common.build();
        for (HostConfig host : config.hosts()) {
            ClusterConfig.Builder own = config.toBuilder();
            for (HostConfig peer : config.hosts()) {
                if (peer.hostId() != host.hostId()) {
                    Proxy proxy = new Proxy(host.hostId(), peer.hostId(), peer.connectUri());
                    ordinaryLinks.add(proxy);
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

    /** Closes the host's node, under load. */
    void stop(int hostId) throws IOException {
        Process process = running.remove(hostId);
        order(process, "stop");
        process.onExit().join();
    }

    List<Proxy> allLinks() {
        return Stream.concat(ordinaryLinks.stream(), consensusLinks.stream()).toList();
    }

    private static void order(Process process, String order) throws IOException {
        process.getOutputStream().write((order + "\n").getBytes(StandardCharsets.UTF_8));
        process.getOutputStream().flush();
    }

    void orderAll(String order) throws IOException, InterruptedException {
        for (Process process : running.values()) {
            order(process, order);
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

    /** Waits until other hosts serve the host's slots, and have had the time to change their keys. */
    void awaitReplaced(int hostId) {
        awaitDeposed(hostId);
        assertThat(client.awaitSettled(Configs.PATIENCE)).isTrue();
        contents();
    }

    Path dataFolder(int hostId) {
        return config.map("m").file(hostId).getParent();
    }

    /** Waits until a leader has sent its log to a host that had none, which votes only from then on. */
    void awaitConsensusLog(int hostId) {
        await().atMost(Configs.PATIENCE).ignoreExceptions().until(() -> {
            try (Stream<Path> files = Files.walk(dataFolder(hostId))) {
                return files.anyMatch(file -> file.endsWith("raft-meta.conf"));
            }
        });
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
        history.addAll(staged);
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
        for (Proxy proxy : allLinks()) {
            proxy.close();
        }
        if (client != null) {
            client.close();
        }
    }
}

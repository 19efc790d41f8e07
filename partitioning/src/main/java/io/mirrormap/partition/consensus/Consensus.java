package io.mirrormap.partition.consensus;

import io.mirrormap.MirrorMapException;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.Member;
import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.ratis.util.FileUtils;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a Ratis server running while this host should vote, and, on the leader, keeps Ratis's voters in step with the
 * table. Calls into Ratis may block, so they are made on a thread of this class's own.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Whatever fails here is tried again by whoever wanted it.
public final class Consensus implements Commands.Log, AutoCloseable {
    private static final System.Logger LOG = System.getLogger(Consensus.class.getName());
    private static final long REVIEW_MS = 250;

    private interface Task {
        void run() throws IOException;
    }

    private final ClusterConfig config;
    private final HostConfig host;
    private final Path folder;
    private final boolean hadLog;
    private final AtomicBoolean founding = new AtomicBoolean();
    private final Executor replicator;
    private final ScheduledThreadPoolExecutor thread;
    private volatile @Nullable RatisServer server;
    private volatile Table current = Table.EMPTY;
    private Consumer<Table> onTable = table -> {};
    private volatile String problem = "";
    private boolean halted;
    private CompletableFuture<?> voterChange = CompletableFuture.completedFuture(null);

    /** Committed tables and the results of commands are handed over on the replicator thread. */
    public Consensus(ClusterConfig config, int hostId, Path folder, Executor replicator) {
        this.config = config;
        this.host = config.host(hostId);
        this.folder = folder;
        this.hadLog = holdsLog(folder);
        this.replicator = replicator;
        this.thread = new ScheduledThreadPoolExecutor(
                1,
                task -> {
                    Thread created = new Thread(task, "mirrormap-consensus-" + hostId);
                    created.setDaemon(true);
                    return created;
                },
                new ThreadPoolExecutor.DiscardPolicy());
    }

    /** The hosts of the config that form the cluster when it first starts. */
    public static List<Member> founders(ClusterConfig config) {
        return config.hosts().stream()
                .filter(host -> !host.spare())
                .map(Member::of)
                .toList();
    }

    public static List<Member> foundingVoters(ClusterConfig config) {
        return founders(config).stream()
                .filter(member -> !member.consensusUri().isEmpty())
                .toList();
    }

    /** Whether the folder held a log when the node started. */
    public boolean hadLog() {
        return hadLog;
    }

    /** Starts the server, with no log, as one of the first voters of a new cluster. */
    public void found() {
        if (host.consensusUri().isPresent() && !host.spare() && founding.compareAndSet(false, true)) {
            thread.execute(() -> founding.set(tryLaunch(foundingVoters(config))));
        }
    }

    /** Starts the server if there is a log, on the caller's thread. A port in use fails this even if there is none. */
    public void start(Consumer<Table> tables) {
        onTable = table -> replicator.execute(() -> tables.accept(table));
        if (host.consensusUri().isEmpty()) {
            return;
        }
        if (hadLog) {
            launch(host.spare() ? List.of() : foundingVoters(config));
        } else {
            RatisServer.freeAddress(host);
        }
        thread.scheduleWithFixedDelay(() -> attempt(this::review), REVIEW_MS, REVIEW_MS, TimeUnit.MILLISECONDS);
    }

    /** Gives a table that names this run of the host, and so is no relic from the replay of the log. */
    public void onCurrentTable(Table table) {
        current = table;
    }

    public boolean leads() {
        RatisServer running = server;
        return running != null && running.leads();
    }

    /** Why the server is not running though it should be, or "". */
    public String problem() {
        return problem;
    }

    @Override
    public void append(Command command, Consumer<Commands.Result> onCommitted) {
        RatisServer running = server;
        if (running != null && running.leads()) {
            thread.execute(() -> attempt(() -> running.append(command).thenAcceptAsync(onCommitted, replicator)));
        }
    }

    /** Lets another voter lead. */
    public void stepDown() {
        RatisServer running = server;
        if (running != null) {
            long timeoutMs = config.replication().failureTimeout().toMillis();
            thread.execute(() -> attempt(() -> running.stepDown(0, timeoutMs)));
        }
    }

    /** Before a clean stop: spares the others an election's time-out, if this host leads. It waits briefly. */
    public void handOver() {
        RatisServer running = server;
        Table table = current;
        if (running == null || !running.leads()) {
            return;
        }
        long timeoutMs = config.replication().failureTimeout().toMillis() / 2;
        table.voters().stream()
                .filter(voter -> voter != host.hostId() && table.isUp(voter))
                .findFirst()
                .ifPresent(heir -> attempt(() -> running.stepDown(heir, timeoutMs)
                        .copy()
                        .orTimeout(timeoutMs, TimeUnit.MILLISECONDS)
                        .join()));
    }

    private void review() throws IOException {
        RatisServer running = server;
        if (running != null && !running.unreadable().isEmpty()) {
            halted = true;
            problem = "host " + host.hostId() + " has stopped voting, as it cannot read its log in " + folder + ": "
                    + running.unreadable();
            LOG.log(Level.ERROR, () -> problem);
            stop();
        }
        if (halted) {
            return;
        }
        if (running != null && running.leads()) {
            changeVoters(running);
            return;
        }
        Table table = current;
        if (table.revision() == 0) {
            return;
        }
        if (!table.voters().contains(host.hostId()) && !table.wantedVoters().contains(host.hostId())) {
            if (running != null) {
                stop();
                // Out of the configuration, its votes and log bind nobody, and would mislead it if it joins again.
                FileUtils.deleteFully(folder);
            }
        } else if (running == null || !running.isAlive()) {
            stop();
            tryLaunch(List.of());
        }
    }

    private boolean tryLaunch(List<Member> voters) {
        try {
            if (server == null) {
                launch(voters);
            }
            problem = "";
        } catch (RuntimeException e) {
            problem = String.valueOf(e.getMessage());
        }
        return server != null;
    }

    private static boolean holdsLog(Path folder) {
        try (Stream<Path> files = Files.exists(folder) ? Files.walk(folder) : Stream.empty()) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .anyMatch(name -> name.startsWith("log_") || name.startsWith("snapshot."));
        } catch (IOException e) {
            throw new MirrorMapException("cannot read the consensus log in " + folder + ": " + e, e);
        }
    }

    private void changeVoters(RatisServer leader) throws IOException {
        Table table = leader.table();
        List<Integer> wanted = table.wantedVoters();
        if (table.revision() == 0 || !voterChange.isDone()) {
            return;
        }
        if (!wanted.equals(leader.voters())) {
            voterChange = leader.changeVoters(members(table, wanted));
        } else if (!wanted.equals(table.voters())) {
            voterChange = leader.append(new Command.Voters(wanted));
        }
    }

    private static List<Member> members(Table table, List<Integer> hostIds) {
        return table.members().stream()
                .filter(member -> hostIds.contains(member.hostId()))
                .toList();
    }

    private void launch(List<Member> voters) {
        server = new RatisServer(config, host, folder, voters, onTable, this::namesVoter);
    }

    private boolean namesVoter(String certificateName) {
        RatisServer running = server;
        Table table = running != null && running.table().revision() > current.revision() ? running.table() : current;
        return Stream.concat(config.hosts().stream().map(Member::of), table.members().stream())
                .anyMatch(member -> !member.consensusUri().isEmpty()
                        && member.certificateName().equalsIgnoreCase(certificateName));
    }

    private void stop() throws IOException {
        RatisServer running = server;
        server = null;
        if (running != null) {
            running.close();
        }
    }

    private void attempt(Task task) {
        try {
            task.run();
        } catch (IOException | RuntimeException e) {
            LOG.log(Level.DEBUG, "a call to Ratis failed and will be made again if it is still needed", e);
        }
    }

    @Override
    public void close() {
        CompletableFuture<Void> stopped = CompletableFuture.runAsync(() -> attempt(this::stop), thread);
        thread.shutdown();
        stopped.completeOnTimeout(null, 30, TimeUnit.SECONDS).join();
    }
}

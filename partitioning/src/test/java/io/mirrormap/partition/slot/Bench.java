package io.mirrormap.partition.slot;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.awaitility.Awaitility.await;

import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.Configs;
import io.mirrormap.partition.Migration;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.link.Heartbeats;
import io.mirrormap.partition.link.Kind;
import io.mirrormap.partition.link.Leases;
import io.mirrormap.partition.link.Peer;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.partition.request.LocalSlots;
import io.mirrormap.partition.request.Operation;
import io.mirrormap.partition.request.Origin;
import io.mirrormap.partition.request.Reply;
import io.mirrormap.partition.request.Request;
import io.mirrormap.partition.request.Route;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.Member;
import io.mirrormap.partition.table.Owners;
import io.mirrormap.partition.table.Placement;
import io.mirrormap.partition.table.Rules;
import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.Messenger;
import io.mirrormap.store.Segments;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Three hosts' real files and slot logic on the test's thread, with queues for links and the bare {@link Rules} for
 * consensus. All keys fall into one slot, whose owners are hosts 1, 2 and 3, in that order, as far as there are copies.
 */
final class Bench implements AutoCloseable {
    static final String ASKS = "(asks the primary)";
    private static final List<Integer> HOSTS = List.of(1, 2, 3);
    private static final long FAILURE_TIMEOUT_NS = Duration.ofMillis(1500).toNanos();

    private record Frame(int from, int to, byte[] bytes) {}

    final List<Migration> migrations = new ArrayList<>();
    private final MapConfig config;
    private final int slot;
    private final Map<Integer, Node> nodes = new TreeMap<>();
    private final Queue<Frame> frames = new ArrayDeque<>();
    private final Set<List<Integer>> held = new HashSet<>();
    private final Set<Integer> deposed = new HashSet<>();
    private final long firstEpoch;
    private Consumer<Migration> listener = move -> {};
    private Table table = Table.EMPTY;
    private long lastLife;
    private int origin;
    private int awaitedBackups = Operation.ALL_BACKUPS;
    private List<Reply> earlyReplies = List.of();

    /** Time stands still but in {@link #runUntil}, so that a slow machine makes no host look dead. */
    private long nowNs = Clock.nowNs();

    Bench(Path folder, int copies) {
        config = Configs.map("m", folder, copies).migrationChunkEntries(10).build();
        slot = Placement.of(HOSTS, copies).indexOf(HOSTS.subList(0, copies));
        commit(new Command.Found(
                7, HOSTS.stream().map(id -> Member.of(Configs.voter(id))).toList()));
        HOSTS.forEach(this::start);
        commit(new Command.Create("m", copies));
        firstEpoch = owners().epoch();
        awaitService();
    }

    Owners owners() {
        return table.map("m").slots().get(slot);
    }

    void onMigration(Consumer<Migration> newListener) {
        listener = newListener;
    }

    /** Sets how many backups the requests from now on wait for. */
    void awaitBackups(int count) {
        awaitedBackups = count;
    }

    void commit(Command command) {
        table = Rules.apply(table, command);
    }

    void hold(int from, int to) {
        held.add(List.of(from, to));
    }

    void release(int from, int to) {
        held.remove(List.of(from, to));
        run();
    }

    /** Loses what is under way between two hosts, and connects them again. */
    void breakLink(int one, int other) {
        List<Integer> ends = List.of(one, other);
        frames.removeIf(frame -> ends.contains(frame.from) && ends.contains(frame.to));
        held.removeIf(ends::containsAll);
        nodes.get(one).peers.linkChanged(other, true);
        nodes.get(other).peers.linkChanged(one, true);
    }

    /** Declares a host down without telling it, and waits until its successor serves. */
    void failOver(int host) {
        deposed.add(host);
        commit(new Command.Down(host, lifeOf(host)));
        awaitService();
    }

    void restart(int host) {
        nodes.remove(host).file.close();
        start(host);
        awaitService();
    }

    /** Writes behind the protocol's back. */
    void plant(int host, String key) {
        nodes.get(host).file.write(slot, inSlot(key), new byte[1], 0);
    }

    long lifeOf(int host) {
        return table.member(host).life();
    }

    long entries(int host) {
        return nodes.get(host).file.entries(slot);
    }

    /** Until when a host would hold back, were it promoted in another's place. */
    long promisedUntilNs(int giver, int taker) {
        return nodes.get(giver).peers.get(taker).promisedUntilNs();
    }

    /** The first half of a clean stop. */
    void sayFarewell(int host) {
        deposed.add(host);
        Node node = nodes.get(host);
        node.map.onTable(null);
        node.heartbeats.sayFarewell();
        node.peers.flush(node);
        HOSTS.forEach(other -> node.peers.linkChanged(other, false));
        run();
    }

    void corrupt(int host, String value) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(config.file(host).toFile(), "rw")) {
            byte[] bytes = new byte[(int) file.length()];
            file.readFully(bytes);
            file.seek(new String(bytes, ISO_8859_1).indexOf(value));
            file.write('#');
        }
    }

    List<Reply> put(int host, int lane, String key, String value) {
        List<Reply> replies = submitPut(host, lane, key, value, false);
        run();
        return replies;
    }

    /** A put that host 1 gets from another host. The replies are those that the caller would act on. */
    List<Reply> putFrom(int caller, String key, String value) {
        origin = caller;
        earlyReplies = submitPut(1, caller, key, value, false);
        origin = 0;
        run();
        return earlyReplies;
    }

    List<Reply> retryPut(int host, int lane, String key, String value) {
        List<Reply> replies = submitPut(host, lane, key, value, true);
        run();
        return replies;
    }

    List<Reply> submitPut(int host, int lane, String key, String value, boolean inDoubt) {
        return submit(host, lane, Operation.Verb.WRITE, key, value.getBytes(ISO_8859_1), inDoubt ? 2 : 1);
    }

    /** An attempt at {@code putIfAbsent}; any but the first is in doubt. */
    List<Reply> putIfAbsent(int host, int lane, int attempt, String key, String value) {
        byte[] bytes = value.getBytes(ISO_8859_1);
        List<Reply> replies = submit(host, lane, Operation.Verb.WRITE_IF_ABSENT, key, bytes, attempt);
        run();
        return replies;
    }

    void remove(int host, int lane, String key) {
        submit(host, lane, Operation.Verb.WRITE, key, null, 1);
        run();
    }

    List<Reply> get(int host, String key) {
        List<Reply> replies = submit(host, 0, Operation.Verb.READ, key, null, 1);
        run();
        return replies;
    }

    String readLocally(int host, String key) {
        byte[] value = nodes.get(host).map.read(slot, inSlot(key), true, false);
        return value == LocalSlots.ASK_PRIMARY ? ASKS : value == null ? null : new String(value, ISO_8859_1);
    }

    static String text(Reply reply) {
        return reply.value() == null ? null : new String(reply.value(), ISO_8859_1);
    }

    /** Delivers what is not held, and lets the hosts answer, until nothing is left to do. */
    void run() {
        nodes.values().forEach(Node::pingAll);
        for (boolean busy = true; busy; ) {
            busy = false;
            for (Node node : nodes.values()) {
                busy |= node.work();
            }
            for (int i = frames.size(); i > 0; i--) {
                Frame frame = frames.remove();
                if (held.contains(List.of(frame.from, frame.to))) {
                    frames.add(frame);
                } else {
                    Node to = nodes.get(frame.to);
                    to.peers.receive(frame.from, frame.bytes, 0, frame.bytes.length, to);
                    busy = true;
                }
            }
        }
    }

    void runUntil(Callable<Boolean> condition) {
        await().atMost(Configs.PATIENCE)
                .pollInSameThread()
                .pollInterval(Duration.ofMillis(10))
                .until(() -> {
                    nowNs = Clock.nowNs();
                    nodes.values().forEach(node -> node.map.tick(nowNs));
                    run();
                    return condition.call();
                });
    }

    private void awaitService() {
        runUntil(() -> !ASKS.equals(readLocally(owners().primary(), "probe")));
    }

    private List<Reply> submit(int host, int lane, Operation.Verb verb, String key, byte[] value, int attempt) {
        Node node = nodes.get(host);
        long epoch = node.route.view().map().slots().get(slot).epoch();
        Operation operation = new Operation(verb, slot, inSlot(key), value, null, true, 0, awaitedBackups);
        List<Reply> replies = new ArrayList<>();
        node.map.serve(
                new Request(node.map.id(), epoch, lane, 1, attempt, attempt > 1 ? firstEpoch : 0, operation),
                new Origin(origin, replies::add));
        return replies;
    }

    private byte[] inSlot(String key) {
        return IntStream.iterate(0, i -> i + 1)
                .mapToObj(i -> (key + "/" + i).getBytes(ISO_8859_1))
                .filter(bytes -> Segments.of(bytes, 0, bytes.length) == slot)
                .findFirst()
                .orElseThrow();
    }

    private void start(int host) {
        Node node = new Node(host);
        List<Integer> others = List.copyOf(nodes.keySet());
        nodes.put(host, node);
        others.forEach(other -> breakLink(host, other));
        Member before = table.member(host);
        Provenance provenance = node.file.provenance();
        List<String> damaged = provenance.continues(before.file("m")) ? List.of() : List.of("m");
        commit(new Command.Hello(
                host,
                before.life(),
                node.life,
                List.of(provenance.describe("m", config.replicationFactor())),
                damaged));
    }

    @Override
    public void close() {
        nodes.values().forEach(node -> node.file.close());
    }

    private final class Node implements Messenger, Heartbeats.Self, Peer.Receiver {
        final int id;
        final long life = ++lastLife;
        final Peers peers = new Peers(FAILURE_TIMEOUT_NS);
        final SlotFile file;
        final HostedMap map;
        final Route route;
        final Heartbeats heartbeats;
        final Commands commands;
        Table known = Table.EMPTY;

        Node(int id) {
            this.id = id;
            Leases leases = new Leases();
            file = SlotFile.open(config, id);
            map = new HostedMap(id, config, file, peers, leases, move -> {
                if (move.slot() == slot) {
                    migrations.add(move);
                    listener.accept(move);
                }
            });
            route = new Route(config, map);
            heartbeats = new Heartbeats(id, peers, leases, this);
            commands = new Commands(id, peers, heartbeats, (command, onCommitted) -> commit(command));
        }

        void pingAll() {
            HOSTS.forEach(host -> heartbeats.ping(peers.get(host)));
        }

        boolean work() {
            boolean behind = known != table && !deposed.contains(id);
            if (behind) {
                known = table;
                route.onTable(known);
                map.onTable(route.view());
                heartbeats.onTable(known);
            }
            map.doWork(commands, nowNs);
            peers.flush(this);
            return behind || map.hasWork();
        }

        @Override
        public void receive(Peer from, Kind kind, ByteSource in) {
            switch (kind) {
                case PING -> heartbeats.onPing(from, in);
                case PONG -> heartbeats.onPong(from, in);
                case FAREWELL -> heartbeats.onFarewell(from);
                case EARLY_REPLY -> {
                    in.readLong();
                    earlyReplies.add(map.onEarlyReply(in));
                }
                case TABLE_WANTED -> in.skip(in.remaining());
                default -> {
                    in.readLong();
                    map.onStreamMessage(from, kind, in);
                }
            }
        }

        @Override
        public boolean send(int peer, byte[] message, int offset, int length) {
            return frames.add(new Frame(id, peer, Arrays.copyOfRange(message, offset, offset + length)));
        }

        @Override
        public long life() {
            return life;
        }

        @Override
        public boolean leads() {
            return true;
        }

        @Override
        public boolean hasHistory() {
            return true;
        }

        @Override
        public List<Migration> migrations() {
            return List.of();
        }

        @Override
        public int hostId() {
            return id;
        }

        @Override
        public boolean isUp(int peer) {
            return true;
        }

        @Override
        public boolean hasRoom(int peer) {
            return true;
        }

        @Override
        public void disconnect(int peer, String reason) {
            throw new AssertionError(reason);
        }

        @Override
        public void wake() {}
    }
}

package io.mirrormap.replication.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What the cluster must end up with, worked out from the writes and the faults alone.
 *
 * <p>A write is kept by its writer, by each host that acknowledged it, and by every host once the cluster has settled
 * on it. A host stops keeping anything when its file is wiped, restored, set aside, retired or hit by power loss. Each
 * key must end at its greatest write that somebody keeps, or at a greater one.
 */
final class Model {
    private static final Comparator<Write> PRECEDENCE =
            Comparator.<Write>comparingLong(write -> write.entry.stamp()).thenComparing(write -> -write.entry.origin());

    private static final class Write {
        final String key;
        final SimHost.Entry entry;
        final BitSet keepers = new BitSet();

        /** The hosts that have acknowledged it, whatever became of their files. */
        final BitSet takers = new BitSet();

        final int writer;
        final long sequence;
        /** The write's place among all writes and faults. */
        final long moment;
        /**
         * Removes before this moment may have been purged unknown to the writer, whose file was new or had gone back
         * in time. They do not bind the write, however its stamp compares.
         */
        long unboundBefore;

        Write(String key, SimHost.Entry entry, int writer, long sequence, long moment) {
            this.key = key;
            this.entry = entry;
            this.writer = writer;
            this.sequence = sequence;
            this.moment = moment;
        }

        /** Every expiry has passed by the time of a check. */
        boolean removes() {
            return entry.value() == null || entry.expiry() != 0;
        }

        @Override
        public String toString() {
            return "#" + moment + " " + describe(entry) + " kept by " + keepers + (unboundBefore > 0 ? " unbound" : "");
        }
    }

    private final Map<String, List<Write>> history = new TreeMap<>();
    private final Map<Integer, List<Write>> unacknowledged = new HashMap<>();
    private final Map<Integer, Long> lostAt = new HashMap<>();
    private final Map<String, Write> settled = new HashMap<>();
    private final List<Write> sinceCalm = new ArrayList<>();
    private final Set<Integer> established = new HashSet<>();
    private final Set<Integer> newcomers = new HashSet<>();
    private long moment;

    void onWrite(SimHost host, String key, long sequence) {
        Write write = new Write(key, host.entry(key), host.id, sequence, ++moment);
        write.keepers.set(host.id);
        write.unboundBefore = lostAt.containsKey(host.id) ? moment : 0;
        history.computeIfAbsent(key, any -> new ArrayList<>()).add(write);
        unacknowledged.computeIfAbsent(host.id, any -> new ArrayList<>()).add(write);
        settled.remove(key);
        sinceCalm.add(write);
    }

    /** Until every host has the new config, the others may purge without this one. */
    void onNewcomer(int hostId) {
        newcomers.add(hostId);
    }

    void onFileLost(int hostId) {
        if (!established.remove(hostId)) {
            // Nobody may ever have met this file. If it returns, it is a standalone file that joins with its data.
            sinceCalm.stream()
                    .filter(write -> write.writer == hostId)
                    .forEach(write -> write.unboundBefore = Long.MAX_VALUE);
        }
        lostAt.put(hostId, ++moment);
        unacknowledged.remove(hostId);
        history.values().forEach(writes -> writes.forEach(write -> write.keepers.clear(hostId)));
    }

    boolean hasLostFile(int hostId) {
        return lostAt.containsKey(hostId);
    }

    /** Reads the cursors that an acknowledged write would wait on. */
    void readAcknowledgements(SimHost host) {
        List<Write> writes = unacknowledged.get(host.id);
        if (writes == null) {
            return;
        }
        writes.removeIf(write -> {
            int segment = SimHost.segmentOf(write.key);
            boolean byAll = true;
            for (PeerRecord peer : host.map.peers) {
                boolean acknowledged = peer.acknowledged(segment) >= write.sequence;
                if (acknowledged && lostAt.getOrDefault(peer.hostId, 0L) < write.moment) {
                    write.keepers.set(peer.hostId);
                    write.takers.set(peer.hostId);
                }
                byAll &= acknowledged;
            }
            return byAll;
        });
    }

    /** Returns what puts the keepers back as they are now, for a restore of every host. */
    Runnable snapshot() {
        Map<Write, BitSet> keepers = new HashMap<>();
        history.values().forEach(writes -> writes.forEach(write -> keepers.put(write, (BitSet) write.keepers.clone())));
        return () -> keepers.forEach((write, hosts) -> write.keepers.or(hosts));
    }

    /**
     * A host that calls a peer live has all that the peer has kept since the cluster last settled, and every write of
     * the peer's that it once acknowledged.
     */
    void checkCaughtUp(SimHost host, int peer) {
        history.forEach((key, writes) -> writes.stream()
                .filter(write -> write.writer == peer && write.keepers.get(peer) && write.takers.get(host.id))
                .max(PRECEDENCE)
                .ifPresent(taken -> checkHeld(host, peer, taken, writes)));
        settled.forEach((key, write) -> {
            if (write.keepers.get(peer)) {
                assertThat(describe(host.entry(key)))
                        .as("%s on host %d, which calls host %d live", key, host.id, peer)
                        .isEqualTo(describe(write.entry));
            }
        });
    }

    /** Checks what the hosts have settled on, which from now on all of them keep. */
    void check(Map<String, SimHost.Entry> contents, int[] members) {
        sinceCalm.stream()
                .filter(write -> newcomers.contains(write.writer))
                .forEach(write -> write.unboundBefore = Math.max(write.unboundBefore, moment + 1));
        assertThat(history.keySet()).as("keys that were written").containsAll(contents.keySet());
        settled.clear();
        history.forEach((key, writes) -> {
            Write winner = checkKey(key, writes, contents.get(key));
            writes.forEach(write -> write.keepers.clear());
            if (winner != null) {
                IntStream.of(members).forEach(winner.keepers::set);
                if (!winner.removes()
                        && writes.stream()
                                .allMatch(write -> write == winner || PRECEDENCE.compare(write, winner) < 0)) {
                    settled.put(key, winner);
                }
            }
        });
        unacknowledged.clear();
        lostAt.clear();
        newcomers.clear();
        sinceCalm.clear();
        IntStream.of(members).forEach(established::add);
    }

    private static void checkHeld(SimHost host, int peer, Write taken, List<Write> writes) {
        SimHost.Entry found = host.entry(taken.key);
        boolean holds = writes.stream()
                .filter(write -> PRECEDENCE.compare(write, taken) >= 0)
                .anyMatch(write -> write.removes() || write.entry.equals(found));
        require(holds, "host " + host.id + " calls host " + peer + " live too soon", taken.key, writes, found);
    }

    private static Write checkKey(String key, List<Write> writes, SimHost.Entry found) {
        Write kept = writes.stream()
                .filter(write -> !write.keepers.isEmpty())
                .max(PRECEDENCE)
                .orElse(null);
        List<Write> removes = writes.stream()
                .filter(write -> write.removes() && kept != null && PRECEDENCE.compare(write, kept) >= 0)
                .toList();
        if (found == null) {
            require(kept == null || !removes.isEmpty(), "a write was lost", key, writes, null);
            return removes.stream().min(PRECEDENCE).orElse(null);
        }
        Write winner = writes.stream()
                .filter(write -> write.entry.equals(found))
                .findAny()
                .orElse(null);
        require(winner != null && !winner.removes(), "a value was never written", key, writes, found);
        if (kept != null
                && PRECEDENCE.compare(winner, kept) < 0
                && removes.stream().noneMatch(remove -> remove.moment < winner.unboundBefore)) {
            require(false, kept.removes() ? "a key is back from the dead" : "the wrong write won", key, writes, found);
        }
        return winner;
    }

    private static void require(boolean holds, String problem, String key, List<Write> writes, SimHost.Entry found) {
        if (!holds) {
            throw new AssertionError(problem + ": " + key + " is " + describe(found) + " after\n  "
                    + writes.stream().map(Write::toString).collect(Collectors.joining("\n  ")));
        }
    }

    private static String describe(SimHost.Entry entry) {
        if (entry == null) {
            return "absent";
        }
        String value = entry.value() == null
                ? "removed"
                : entry.value().substring(0, entry.value().indexOf('.'));
        return value + (entry.expiry() == 0 ? "" : " (expires)") + " at " + entry.stamp() + " by " + entry.origin();
    }
}

package io.mirrormap.partition.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Which hosts should hold each slot: a consistent-hash ring with virtual nodes and a cap on each host's load.
 *
 * <p>A slot prefers hosts in the order in which it meets them going round the ring. Pairs of slot and host are granted
 * nearest first over the whole ring, not slot by slot, so a full host turns away its most distant slots and a change
 * of hosts displaces few others. The result depends only on the set of hosts, and every node works out the same one.
 */
public final class Placement {
    private static final int VIRTUAL_NODES = 128;
    private static final int CAP_PERCENT = 115;

    private record Pair(int slot, int host, long distance) {}

    private Placement() {}

    /** For each slot, its hosts with the primary first: {@code copies} of them, or all hosts if there are fewer. */
    public static List<List<Integer>> of(List<Integer> hosts, int copies) {
        List<Pair> pairs = nearestFirst(hosts);
        List<List<Integer>> owners = grant(pairs, hosts.size(), Math.min(copies, hosts.size()));
        List<Pair> granted = pairs.stream()
                .filter(pair -> owners.get(pair.slot).contains(pair.host))
                .toList();
        List<List<Integer>> primaries = grant(granted, hosts.size(), 1);
        for (int slot = 0; slot < Table.SLOTS; slot++) {
            List<Integer> ordered = new ArrayList<>(owners.get(slot));
            ordered.removeAll(primaries.get(slot));
            ordered.addAll(0, primaries.get(slot));
            owners.set(slot, List.copyOf(ordered));
        }
        return List.copyOf(owners);
    }

    private static List<List<Integer>> grant(List<Pair> pairs, int hostCount, int copies) {
        List<List<Integer>> owners = new ArrayList<>();
        for (int slot = 0; slot < Table.SLOTS; slot++) {
            owners.add(new ArrayList<>());
        }
        if (hostCount == 0) {
            return owners;
        }
        int[] load = new int[Table.MAX_HOST_ID + 1];
        int wanted = Table.SLOTS * copies;
        int cap = Math.max((wanted + hostCount - 1) / hostCount, wanted * CAP_PERCENT / 100 / hostCount);
        // The cap rises only if the last slots find room nowhere but on hosts that they already have.
        for (; wanted > 0; cap++) {
            for (Pair pair : pairs) {
                List<Integer> chosen = owners.get(pair.slot);
                if (chosen.size() < copies && load[pair.host] < cap && !chosen.contains(pair.host)) {
                    chosen.add(pair.host);
                    load[pair.host]++;
                    wanted--;
                }
            }
        }
        return owners;
    }

    private static List<Pair> nearestFirst(List<Integer> hosts) {
        List<Pair> pairs = new ArrayList<>();
        for (int host : hosts) {
            long[] points = new long[VIRTUAL_NODES];
            Arrays.setAll(points, index -> point(((long) host << 32) | index));
            Arrays.sort(points);
            for (int slot = 0; slot < Table.SLOTS; slot++) {
                long start = slot * (Long.MAX_VALUE / Table.SLOTS);
                int found = Arrays.binarySearch(points, start);
                long next = points[(found < 0 ? -found - 1 : found) % VIRTUAL_NODES];
                pairs.add(new Pair(slot, host, (next - start) & Long.MAX_VALUE));
            }
        }
        pairs.sort(Comparator.comparingLong(Pair::distance).thenComparingInt(Pair::host));
        return pairs;
    }

    /** A position on the ring, which runs from 0 to {@code Long.MAX_VALUE}. Changing this would move every slot. */
    private static long point(long seed) {
        long mixed = seed * 0x9E3779B97F4A7C15L;
        mixed = (mixed ^ (mixed >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return (mixed ^ (mixed >>> 31)) >>> 1;
    }
}

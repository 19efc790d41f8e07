package io.mirrormap.replication.protocol;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Who can reach whom, how slowly, and with what damage. */
final class SimNetwork {
    final SimClock clock;
    int windowBytes = 256 * 1024;
    long maxLatencyNs = 200 * SimClock.MICROSECOND;
    boolean splitsReads;

    private final SplittableRandom random;
    private final boolean[][] stalled = new boolean[256][];
    private final long[][] bytesSent = new long[256][];
    private final List<SimLink> links = new ArrayList<>();
    private int writesToDamage;

    SimNetwork(SimClock clock, SplittableRandom random) {
        this.clock = clock;
        this.random = random;
    }

    /** Returns the dialler's end, or null if the two cannot reach each other. */
    SimLink connect(SimHost from, SimHost to, int dialledId) {
        if (isStalled(from, to) || isStalled(to, from) || !to.isReplicating()) {
            return null;
        }
        SimLink near = new SimLink(this, from);
        SimLink far = new SimLink(this, to);
        near.other = far;
        far.other = near;
        links.removeIf(link -> link.isClosed() && link.other.isClosed());
        links.add(near);
        from.adopt(near, dialledId);
        to.adopt(far, 0);
        return near;
    }

    /** Holds up everything in one direction, the news of a close included. */
    void stall(int from, int to) {
        if (stalled[from] == null) {
            stalled[from] = new boolean[256];
        }
        stalled[from][to] = true;
    }

    void separate(int one, int other) {
        stall(one, other);
        stall(other, one);
    }

    void heal(int one, int other) {
        separate(one, other);
        stalled[one][other] = false;
        stalled[other][one] = false;
        resume();
    }

    void heal() {
        Arrays.fill(stalled, null);
        writesToDamage = 0;
        resume();
    }

    void cutOne() {
        if (!links.isEmpty()) {
            links.get(random.nextInt(links.size())).cut();
        }
    }

    void damageNextWrite() {
        writesToDamage++;
    }

    boolean isStalled(SimHost from, SimHost to) {
        return stalled[from.id] != null && stalled[from.id][to.id];
    }

    long bytesSent(SimHost from, SimHost to) {
        return bytesSent[from.id] == null ? 0 : bytesSent[from.id][to.id];
    }

    void onSent(SimHost from, SimHost to, byte[] bytes) {
        if (bytesSent[from.id] == null) {
            bytesSent[from.id] = new long[256];
        }
        bytesSent[from.id][to.id] += bytes.length;
        if (writesToDamage > 0) {
            writesToDamage--;
            bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
        }
    }

    long latencyNs() {
        return 1 + random.nextLong(maxLatencyNs);
    }

    int piece(int room) {
        return splitsReads && random.nextInt(4) == 0 ? 1 + random.nextInt(room) : room;
    }

    private void resume() {
        for (SimLink link : links) {
            link.deliverSoon();
            link.other.deliverSoon();
        }
    }
}

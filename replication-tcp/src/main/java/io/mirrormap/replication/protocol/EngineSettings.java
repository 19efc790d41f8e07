package io.mirrormap.replication.protocol;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/**
 * What an engine is told about its cluster. The engine reads these once, when it is made.
 *
 * <p>A host is retired by leaving it out of the members.
 */
public final class EngineSettings {
    final String clusterName;
    final int hostId;
    final int[] members;
    long heartbeatIntervalNs = TimeUnit.SECONDS.toNanos(1);
    long peerTimeoutNs = TimeUnit.SECONDS.toNanos(10);
    long handshakeTimeoutNs = TimeUnit.SECONDS.toNanos(10);
    long peerBytesPerSecond;
    long nodeBytesPerSecond;
    long minSendIntervalNs;
    long digestIntervalNs = TimeUnit.SECONDS.toNanos(10);
    double digestCpuShare = 0.01;
    long purgeIntervalNs = TimeUnit.SECONDS.toNanos(1);
    long clockSkewWarningMicros = TimeUnit.SECONDS.toMicros(5);

    /**
     * Settings with every default.
     *
     * @param hostId this host, or 0 for a guest, which stores nothing and is never dialled
     * @param members the id of every host of the cluster, this one included
     */
    public EngineSettings(String clusterName, int hostId, int... members) {
        this.clusterName = clusterName;
        this.hostId = hostId;
        this.members = IntStream.of(members).distinct().sorted().toArray();
        if (IntStream.of(members).anyMatch(id -> id < 1 || id > 255)) {
            throw new IllegalArgumentException("host ids run from 1 to 255: " + Arrays.toString(members));
        }
        if (hostId != 0 && !isMember(hostId)) {
            throw new IllegalArgumentException("host " + hostId + " is not among " + Arrays.toString(members));
        }
    }

    /** How often a link is probed. */
    public EngineSettings heartbeatInterval(Duration interval) {
        heartbeatIntervalNs = positive(interval);
        return this;
    }

    /** How long a link may stay silent. */
    public EngineSettings peerTimeout(Duration timeout) {
        peerTimeoutNs = positive(timeout);
        return this;
    }

    /** How long a new link may take to say who it is. */
    public EngineSettings handshakeTimeout(Duration timeout) {
        handshakeTimeoutNs = positive(timeout);
        return this;
    }

    /** The cap on what is sent to each peer; 0 for none. */
    public EngineSettings peerBytesPerSecond(long cap) {
        peerBytesPerSecond = cap;
        return this;
    }

    /** The cap on what is sent to all peers together; 0 for none. */
    public EngineSettings nodeBytesPerSecond(long cap) {
        nodeBytesPerSecond = cap;
        return this;
    }

    /** The least time between two sendings of a map's fresh changes to a peer; zero for none. */
    public EngineSettings minSendInterval(Duration interval) {
        minSendIntervalNs = interval.toNanos();
        return this;
    }

    /** The pause between two background comparisons of a map with a peer. */
    public EngineSettings digestInterval(Duration interval) {
        digestIntervalNs = positive(interval);
        return this;
    }

    /** The share of the replicator thread's time that background digests may take, above 0 and at most 1. */
    public EngineSettings digestCpuShare(double share) {
        if (!(share > 0 && share <= 1)) {
            throw new IllegalArgumentException("the share must be above 0 and at most 1: " + share);
        }
        digestCpuShare = share;
        return this;
    }

    /** The pause between two rounds of confirming and purging tombstones. Each round flushes every member's file. */
    public EngineSettings purgeInterval(Duration interval) {
        purgeIntervalNs = positive(interval);
        return this;
    }

    /** How far off a peer's clock may be before a warning is logged. */
    public EngineSettings clockSkewWarning(Duration skew) {
        clockSkewWarningMicros = positive(skew) / 1000;
        return this;
    }

    boolean isMember(int id) {
        return Arrays.binarySearch(members, id) >= 0;
    }

    private static long positive(Duration duration) {
        if (duration.isNegative() || duration.isZero()) {
            throw new IllegalArgumentException("the duration must be positive: " + duration);
        }
        return duration.toNanos();
    }
}

package io.mirrormap.replication.config;

import java.time.Duration;
import java.util.List;

/** Timing and throttles of the links between hosts: the {@code replication} section of the file. Immutable. */
public final class ReplicationConfig extends Section {
    static final Key<Duration> HEARTBEAT_INTERVAL =
            new Key<>("heartbeatInterval", Quantities.TIMEOUT, Duration.ofSeconds(1));
    static final Key<Duration> PEER_TIMEOUT = new Key<>("peerTimeout", Quantities.TIMEOUT, Duration.ofSeconds(10));
    static final Key<Duration> MAX_RECONNECT_DELAY =
            new Key<>("maxReconnectDelay", Quantities.TIMEOUT, Duration.ofSeconds(2));
    static final Key<Long> MAX_BYTES_PER_SECOND = new Key<>("maxBytesPerSecond", Quantities.RATE, 0L);
    static final Key<Long> MAX_BYTES_PER_SECOND_PER_PEER = new Key<>("maxBytesPerSecondPerPeer", Quantities.RATE, 0L);
    static final Key<Duration> MIN_SEND_INTERVAL = new Key<>("minSendInterval", Quantities.DURATION, Duration.ZERO);
    static final Key<Duration> REPAIR_INTERVAL =
            new Key<>("repairInterval", Quantities.TIMEOUT, Duration.ofSeconds(10));
    static final Key<Duration> MAX_CLOCK_SKEW = new Key<>("maxClockSkew", Quantities.TIMEOUT, Duration.ofSeconds(5));
    static final Key<Duration> DRAIN_TIMEOUT = new Key<>("drainTimeout", Quantities.DURATION, Duration.ofSeconds(5));
    static final Key<Duration> FAILURE_TIMEOUT = new Key<>("failureTimeout", Quantities.TIMEOUT, Duration.ofSeconds(2));
    static final Key<Idle> IDLE_STRATEGY = new Key<>("idleStrategy", Syntax.oneOf(Idle.class), Idle.SLEEP);
    static final List<Key<?>> ALL = List.of(
            HEARTBEAT_INTERVAL,
            PEER_TIMEOUT,
            MAX_RECONNECT_DELAY,
            MAX_BYTES_PER_SECOND,
            MAX_BYTES_PER_SECOND_PER_PEER,
            MIN_SEND_INTERVAL,
            REPAIR_INTERVAL,
            MAX_CLOCK_SKEW,
            DRAIN_TIMEOUT,
            FAILURE_TIMEOUT,
            IDLE_STRATEGY);

    /** What the replicator thread does when it has no work. */
    public enum Idle {
        /** Sleeps until a write or a peer wakes it. An idle node uses next to no CPU. */
        SLEEP,
        /** Spins, then yields, then naps for up to a millisecond. Writers never have to wake it. */
        BACKOFF,
        /** Yields its core between polls. */
        YIELD,
        /** Keeps a core to itself, for the lowest latency. */
        SPIN
    }

    ReplicationConfig(Settings settings) {
        super("replication", settings);
    }

    /** Starts from the defaults. */
    public static Builder builder() {
        return new Builder(new Settings(ALL));
    }

    /** Returns the longest silence on a healthy link. The default is 1 s. */
    public Duration heartbeatInterval() {
        return settings.get(HEARTBEAT_INTERVAL);
    }

    /** Returns the silence after which a connection is dropped. The default is 10 s. */
    public Duration peerTimeout() {
        return settings.get(PEER_TIMEOUT);
    }

    /** Returns the longest pause between attempts to reach a peer. The default is 2 s. */
    public Duration maxReconnectDelay() {
        return settings.get(MAX_RECONNECT_DELAY);
    }

    /** Returns the cap on what a node sends to all its peers together. The default, 0, is no cap. */
    public long maxBytesPerSecond() {
        return settings.get(MAX_BYTES_PER_SECOND);
    }

    /** Returns the cap on what a node sends to one peer. The default, 0, is no cap. */
    public long maxBytesPerSecondPerPeer() {
        return settings.get(MAX_BYTES_PER_SECOND_PER_PEER);
    }

    /**
     * Returns the least time between sends to a peer. A hot key then costs one entry per interval. The default is zero.
     */
    public Duration minSendInterval() {
        return settings.get(MIN_SEND_INTERVAL);
    }

    /** Returns the pause between background comparisons with a peer. The default is 10 s. */
    public Duration repairInterval() {
        return settings.get(REPAIR_INTERVAL);
    }

    /** Returns how far a peer's clock may be off before a warning is logged. The default is 5 s. */
    public Duration maxClockSkew() {
        return settings.get(MAX_CLOCK_SKEW);
    }

    /** Returns how long a closing node waits for connected peers to acknowledge its writes. The default is 5 s. */
    public Duration drainTimeout() {
        return settings.get(DRAIN_TIMEOUT);
    }

    /** Returns the silence after which a host loses its slots of partitioned maps. The default is 2 s. */
    public Duration failureTimeout() {
        return settings.get(FAILURE_TIMEOUT);
    }

    /** Returns what the replicator thread does when it has no work. The default is to sleep. */
    public Idle idleStrategy() {
        return settings.get(IDLE_STRATEGY);
    }

    /** Returns a builder that starts from these values. */
    public Builder toBuilder() {
        return new Builder(settings.copy());
    }

    /** Builds a {@link ReplicationConfig}, whose accessors give each key's default. Not thread-safe. */
    public static final class Builder {
        private final Settings settings;

        private Builder(Settings settings) {
            this.settings = settings;
        }

        /** Sets the longest silence on a healthy link. */
        public Builder heartbeatInterval(Duration value) {
            return set(HEARTBEAT_INTERVAL, value);
        }

        /** Sets the silence after which a connection is dropped. */
        public Builder peerTimeout(Duration value) {
            return set(PEER_TIMEOUT, value);
        }

        /** Sets the longest pause between attempts to reach a peer. */
        public Builder maxReconnectDelay(Duration value) {
            return set(MAX_RECONNECT_DELAY, value);
        }

        /** Sets the cap on what a node sends to all its peers together. */
        public Builder maxBytesPerSecond(long value) {
            return set(MAX_BYTES_PER_SECOND, value);
        }

        /** Sets the cap on what a node sends to one peer. */
        public Builder maxBytesPerSecondPerPeer(long value) {
            return set(MAX_BYTES_PER_SECOND_PER_PEER, value);
        }

        /** Sets the least time between sends to a peer. */
        public Builder minSendInterval(Duration value) {
            return set(MIN_SEND_INTERVAL, value);
        }

        /** Sets the pause between background comparisons with a peer. */
        public Builder repairInterval(Duration value) {
            return set(REPAIR_INTERVAL, value);
        }

        /** Sets how far a peer's clock may be off before a warning is logged. */
        public Builder maxClockSkew(Duration value) {
            return set(MAX_CLOCK_SKEW, value);
        }

        /** Sets how long a closing node waits for connected peers to acknowledge its writes. */
        public Builder drainTimeout(Duration value) {
            return set(DRAIN_TIMEOUT, value);
        }

        /** Sets the silence after which a host loses its slots of partitioned maps. */
        public Builder failureTimeout(Duration value) {
            return set(FAILURE_TIMEOUT, value);
        }

        /** Sets what the replicator thread does when it has no work. */
        public Builder idleStrategy(Idle value) {
            return set(IDLE_STRATEGY, value);
        }

        /** Returns the config. Rules that span keys are checked when the cluster is built. */
        public ReplicationConfig build() {
            return new ReplicationConfig(settings.copy());
        }

        private <T> Builder set(Key<T> key, T value) {
            settings.set(key, value);
            return this;
        }
    }
}

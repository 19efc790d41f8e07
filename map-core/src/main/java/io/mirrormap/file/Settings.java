package io.mirrormap.file;

import io.mirrormap.Acknowledgement;
import io.mirrormap.OnTimeout;
import io.mirrormap.WhenFull;
import java.time.Duration;

/** The rules that a file sets for every process that writes it. A zero time to live or cap means none. */
public record Settings(
        Duration timeToLive,
        long maxEntries,
        long maxBytes,
        WhenFull whenFull,
        boolean partitioned,
        Acknowledgement acknowledgement,
        Duration acknowledgementTimeout,
        OnTimeout onTimeout) {
    public static final Settings DEFAULT = new Settings(
            Duration.ZERO, 0, 0, WhenFull.REFUSE, false, Acknowledgement.ASYNC, Duration.ofSeconds(5), OnTimeout.THROW);

    public Settings withTimeToLive(Duration value) {
        return new Settings(
                value, maxEntries, maxBytes, whenFull, partitioned, acknowledgement, acknowledgementTimeout, onTimeout);
    }

    public Settings withCaps(long entries, long bytes, WhenFull policy) {
        return new Settings(
                timeToLive, entries, bytes, policy, partitioned, acknowledgement, acknowledgementTimeout, onTimeout);
    }

    public Settings withPartitioned(boolean value) {
        return new Settings(
                timeToLive, maxEntries, maxBytes, whenFull, value, acknowledgement, acknowledgementTimeout, onTimeout);
    }

    public Settings withAcknowledgement(Acknowledgement value, Duration timeout, OnTimeout policy) {
        return new Settings(timeToLive, maxEntries, maxBytes, whenFull, partitioned, value, timeout, policy);
    }

    public boolean isCapped() {
        return (maxEntries | maxBytes) != 0;
    }
}

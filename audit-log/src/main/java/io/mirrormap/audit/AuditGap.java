package io.mirrormap.audit;

import java.time.Instant;

/** Events that were sent but not logged, which happens only under {@code onLogFailure: continue}. Immutable. */
public final class AuditGap implements AuditRecord {
    private final String map;
    private final int hostId;
    private final Instant time;
    private final Instant until;
    private final long missingEvents;

    AuditGap(String map, int hostId, Instant time, Instant until, long missingEvents) {
        this.map = map;
        this.hostId = hostId;
        this.time = time;
        this.until = until;
        this.missingEvents = missingEvents;
    }

    @Override
    public String map() {
        return map;
    }

    @Override
    public int hostId() {
        return hostId;
    }

    @Override
    public Instant time() {
        return time;
    }

    /** {@return the time of the last missing event} */
    public Instant until() {
        return until;
    }

    /** {@return how many there were, counting each piece of a large entry} */
    public long missingEvents() {
        return missingEvents;
    }

    @Override
    public String toString() {
        return time + " " + map + " " + hostId + " gap of " + missingEvents + " until " + until;
    }
}

package io.mirrormap.audit;

import java.time.Instant;

/**
 * Events that were sent but not logged, which happens only under {@code onLogFailure: continue}.
 *
 * @param map the map's name
 * @param hostId the host that sent them
 * @param time the time of the first
 * @param until the time of the last
 * @param missingEvents how many there were, counting each piece of a large entry
 */
public record AuditGap(String map, int hostId, Instant time, Instant until, long missingEvents)
        implements AuditRecord {}

package io.mirrormap.audit;

import java.time.Instant;

/** What an {@link AuditReader} returns: an event, or a gap in the events. Immutable. */
public sealed interface AuditRecord permits AuditEvent, AuditGap {
    /** {@return the map's name} */
    String map();

    /** {@return the id of the host that wrote this log} */
    int hostId();

    /** {@return when that host queued the event, or the first missing one, for sending, by its own clock} */
    Instant time();
}

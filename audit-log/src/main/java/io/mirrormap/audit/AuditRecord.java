package io.mirrormap.audit;

import java.time.Instant;

/**
 * What an {@link AuditReader} returns: an {@link AuditEvent} or an {@link AuditGap}. Immutable.
 *
 * <p>Only MirrorMap implements this interface. It may gain methods, and kinds: pass over those that you do not know.
 */
public interface AuditRecord {
    /** {@return the map's name} */
    String map();

    /** {@return the id of the host that wrote this log} */
    int hostId();

    /** {@return when that host queued the event, or the first missing one, for sending, by its own clock} */
    Instant time();
}

package io.mirrormap.audit.queue;

import io.mirrormap.replication.spi.SendReason;

/**
 * The fields of the log's documents, in their order. The first field tells the kinds apart.
 *
 * <pre>
 * event:  targetHostId replicatedEntry map hostId timeMicros reason [transfer entryLength position]
 * gap:    missingEvents map hostId timeMicros untilMicros
 * shapes: shapesOf keyShape valueShape       (metadata, which a plain tailer skips)
 * opened: mirrormapAuditVersion openedByHostId   (metadata, written whenever a writer opens the file)
 * </pre>
 */
public final class Documents {
    /** Rises with any change to these documents or to an entry's bytes. Every earlier version must stay readable. */
    public static final int VERSION = 1;

    public static final String AUDIT_VERSION = "mirrormapAuditVersion";
    public static final String OPENED_BY_HOST_ID = "openedByHostId";

    public static final String TARGET_HOST_ID = "targetHostId";
    public static final String REPLICATED_ENTRY = "replicatedEntry";
    public static final String MAP = "map";
    public static final String HOST_ID = "hostId";
    public static final String TIME_MICROS = "timeMicros";
    public static final String REASON = "reason";
    public static final String TRANSFER = "transfer";
    public static final String ENTRY_LENGTH = "entryLength";
    public static final String POSITION = "position";
    public static final String MISSING_EVENTS = "missingEvents";
    public static final String UNTIL_MICROS = "untilMicros";
    public static final String SHAPES_OF = "shapesOf";
    public static final String KEY_SHAPE = "keyShape";
    public static final String VALUE_SHAPE = "valueShape";

    public static final String LIVE = "live";
    public static final String FIRST_COPY = "first-copy";
    public static final String REPAIR = "repair";

    private Documents() {}

    static String text(SendReason reason) {
        return switch (reason) {
            case LIVE -> LIVE;
            case FIRST_COPY -> FIRST_COPY;
            case REPAIR -> REPAIR;
        };
    }
}

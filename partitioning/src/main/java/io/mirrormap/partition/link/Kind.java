package io.mirrormap.partition.link;

import org.jspecify.annotations.Nullable;

/** The kinds of message. The ordinal is the first byte on the wire, so new kinds go at the end. */
public enum Kind {
    PING,
    PONG,
    TABLE_WANTED,
    TABLE,
    COMMAND,
    COMMAND_RESULT,
    REQUEST,
    REPLY,
    /** Primary to backup: compare your copy with this digest. */
    CHECK,
    /** Primary to backup: entries, with the receipts of the requests that wrote them. */
    ENTRIES,
    /** Backup to primary: the answer to either of the two above. */
    ANSWER,
    /** Primary to a caller that is also its only backup: a reply that holds if the entries before it were stored. */
    EARLY_REPLY,
    /** A host's last message: it has stopped serving, and gives up its leases. */
    FAREWELL;

    /** A later release may send kinds from here up, which are passed over. It may also add to a message's end. */
    private static final int FIRST_OPTIONAL = 128;

    private static final Kind[] ALL = values();

    /** Null for a kind that may be passed over. */
    static @Nullable Kind of(int ordinal) {
        if (ordinal >= ALL.length && ordinal < FIRST_OPTIONAL) {
            throw new IllegalArgumentException(
                    "a partition message is of kind " + ordinal + ", which this release does not know; upgrade it");
        }
        return ordinal < ALL.length ? ALL[ordinal] : null;
    }
}

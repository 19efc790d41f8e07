package io.mirrormap.partition.link;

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
    ANSWER;

    private static final Kind[] ALL = values();

    static Kind of(int ordinal) {
        return ALL[ordinal];
    }
}

package io.mirrormap.partition.slot;

/** What a backup says to its primary. The ordinal goes on the wire, followed by a sequence of the primary's. */
enum Answer {
    /** The entries are in the file, and with them all changes through the sequence, if that is not 0. */
    RECEIVED,
    /** The copy has the digest that the primary sent. */
    EQUAL,
    /** It has not, and the backup is ready to be overwritten. */
    DIFFERENT,
    /** The backup does not follow this stream: it has another table, has restarted, or cannot write. */
    REFUSED;

    private static final Answer[] ALL = values();

    static Answer of(int ordinal) {
        return ALL[ordinal];
    }
}

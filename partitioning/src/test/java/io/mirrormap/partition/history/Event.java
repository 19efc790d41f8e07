package io.mirrormap.partition.history;

/**
 * One operation on one key, as its caller saw it. Values are unique positive numbers, and 0 means absent.
 *
 * @param result the value returned; for a swap, 1 if it was made
 * @param endNs {@link #NEVER} if the outcome is unknown: it may take effect at any later time, or not at all
 */
public record Event(Kind kind, String key, long value, long expected, long result, long startNs, long endNs) {
    public static final long NEVER = Long.MAX_VALUE;
    static final long IMPOSSIBLE = -1;

    public enum Kind {
        GET,
        PUT,
        PUT_IF_ABSENT,
        REMOVE,
        SWAP
    }

    public boolean isUnknown() {
        return endNs == NEVER;
    }

    /** The key's value after this, had it been {@code before}; {@link #IMPOSSIBLE} if the result rules that out. */
    long apply(long before) {
        long wouldReturn = kind != Kind.SWAP ? before : before == expected ? 1 : 0;
        if (!isUnknown() && wouldReturn != result) {
            return IMPOSSIBLE;
        }
        return switch (kind) {
            case GET -> before;
            case PUT -> value;
            case PUT_IF_ABSENT -> before == 0 ? value : before;
            case REMOVE -> 0;
            case SWAP -> before == expected ? value : before;
        };
    }
}

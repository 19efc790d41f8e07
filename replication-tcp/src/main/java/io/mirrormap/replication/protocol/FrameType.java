package io.mirrormap.replication.protocol;

/** The kinds of frame. Each one's code on the wire is its place in this list, counted from 1. */
enum FrameType {
    HELLO,
    GOODBYE,
    PING,
    PONG,
    REPAIR_REQUEST,
    REPAIR_RESULT,
    REPAIR_DONE,
    OPEN,
    REFUSE_MAP,
    READY,
    SHAPES,
    DATA,
    FRAGMENT,
    ACK,
    REWIND,
    CAUGHT_UP,
    CONFIRM_REQUEST,
    CONFIRM,
    DIGEST,
    DIGEST_REPLY,
    MESSAGE;

    private static final FrameType[] ALL = values();

    int code() {
        return ordinal() + 1;
    }

    static FrameType of(int code) {
        if (code < 1 || code > ALL.length) {
            throw new ProtocolException("unknown frame type " + code);
        }
        return ALL[code - 1];
    }
}

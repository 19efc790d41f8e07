package io.mirrormap.audit.queue;

/** Events that were sent without being logged, and the times of the first and the last. */
record Gap(long events, long fromMicros, long toMicros) {
    static final Gap NONE = new Gap(0, Long.MAX_VALUE, Long.MIN_VALUE);

    Gap plus(Gap other) {
        return new Gap(
                events + other.events, Math.min(fromMicros, other.fromMicros), Math.max(toMicros, other.toMicros));
    }
}

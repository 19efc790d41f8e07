package io.mirrormap.replication.protocol;

import java.util.Arrays;

/** A set of segments in four words. */
final class SegmentSet {
    private final long[] words = new long[Wire.SEGMENTS / Long.SIZE];

    void add(int segment) {
        words[segment >>> 6] |= 1L << segment;
    }

    void addAll(SegmentSet other) {
        for (int i = 0; i < words.length; i++) {
            words[i] |= other.words[i];
        }
    }

    void remove(int segment) {
        words[segment >>> 6] &= ~(1L << segment);
    }

    void clear() {
        Arrays.fill(words, 0);
    }

    boolean contains(int segment) {
        return (words[segment >>> 6] & 1L << segment) != 0;
    }

    boolean isEmpty() {
        return (words[0] | words[1] | words[2] | words[3]) == 0;
    }

    int size() {
        int size = 0;
        for (long word : words) {
            size += Long.bitCount(word);
        }
        return size;
    }

    /** The first member at or after a segment, or -1. */
    int next(int from) {
        long mask = -1L << from;
        for (int i = from >>> 6; i < words.length; i++) {
            long word = words[i] & mask;
            if (word != 0) {
                return i * Long.SIZE + Long.numberOfTrailingZeros(word);
            }
            mask = -1L;
        }
        return -1;
    }

    /** Removes and returns the lowest member, or -1. */
    int poll() {
        return pollFrom(0);
    }

    /** Removes and returns the first member at or after a segment, going round once; -1 if there is none. */
    int pollFrom(int from) {
        int segment = next(from);
        if (segment < 0 && from > 0) {
            segment = next(0);
        }
        if (segment >= 0) {
            remove(segment);
        }
        return segment;
    }
}

package io.mirrormap.codec.builtin;

import org.jspecify.annotations.Nullable;

/** A codec whose bytes are always one word, which can travel in a register. */
public interface WordCodec<T> {
    long toWord(T value);

    T fromWord(long word, @Nullable T reuse);
}

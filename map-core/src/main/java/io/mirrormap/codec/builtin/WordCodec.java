package io.mirrormap.codec.builtin;

import io.mirrormap.codec.Codec;
import org.jspecify.annotations.Nullable;

/** A codec whose bytes are always one word, which can travel in a register. */
public interface WordCodec<T> {
    /** Returns null for a codec that is none. */
    @SuppressWarnings("unchecked")
    static <T> @Nullable WordCodec<T> of(Codec<T> codec) {
        return codec instanceof WordCodec<?> ? (WordCodec<T>) codec : null;
    }

    long toWord(T value);

    T fromWord(long word, @Nullable T reuse);
}

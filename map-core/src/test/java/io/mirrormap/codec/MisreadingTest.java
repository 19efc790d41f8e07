package io.mirrormap.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.MirrorMap;
import io.mirrormap.MirrorMapException;
import io.mirrormap.codec.shape.Scalar;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MisreadingTest {
    private record Pair(String name) {}

    private record VenuePair(String name, String venue) {}

    private record Named(String shape) implements Codec<Long> {
        @Override
        public void encode(Long value, ByteSink out) {
            out.writeLong(value);
        }

        @Override
        public Long decode(ByteSource in, Long reuse) {
            return in.readLong();
        }

        @Override
        public boolean isCanonical() {
            return true;
        }
    }

    private final Codec<Long> longs = Codecs.of(Long.class);

    @Test
    void aCodecWithoutAShapeOpensNoFile() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MirrorMap.builder(longs, new Named("")))
                .withMessageContaining("empty shape");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MirrorMap.builder(new Named(""), longs))
                .withMessageContaining("empty shape");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MirrorMap.builder(new Named("x".repeat(20_000)), longs))
                .withMessageContaining("the limit is");
    }

    @Test
    void anOlderProgramNeverTakesOneInnerKeysValueForAnothers(@TempDir Path folder) {
        Path file = folder.resolve("books.mirror");
        try (var newer = MirrorMap.builder(longs, Codecs.mapOf(Codecs.of(VenuePair.class), longs))
                        .open(file);
                var older = MirrorMap.builder(longs, Codecs.mapOf(Codecs.of(Pair.class), longs))
                        .open(file)) {
            newer.set(1L, Map.of(new VenuePair("EUR", "LXN"), 1L, new VenuePair("GBP", "TKY"), 2L));
            newer.set(2L, Map.of(new VenuePair("EUR", "LXN"), 1L, new VenuePair("EUR", "TKY"), 2L));

            assertThat(older.get(1L)).isEqualTo(Map.of(new Pair("EUR"), 1L, new Pair("GBP"), 2L));
            assertThatThrownBy(() -> older.get(2L))
                    .isInstanceOf(DecodeException.class)
                    .isInstanceOf(MirrorMapException.class)
                    .hasMessageContaining("read as equal");
        }
    }

    @Test
    void aNumberTooSmallForItsTypeIsNotReadAsZero() {
        assertThatIllegalArgumentException().isThrownBy(() -> Scalar.FLOAT.parse("1e-50"));
        assertThatIllegalArgumentException().isThrownBy(() -> Scalar.DOUBLE.parse("-0.01e-400"));
        assertThat(Scalar.DOUBLE.parse("-0.00e-12")).isEqualTo(-0.0);
        assertThat(Scalar.DOUBLE.parse("4.9E-324")).isEqualTo(Double.MIN_VALUE);
    }
}

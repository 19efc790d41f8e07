package io.mirrormap.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mirrormap.codec.shape.Shapes;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

class ComposedCodecTest {
    private record OwnCodec(String shape, Runnable onEncode) implements Codec<Integer> {
        @Override
        public void encode(Integer value, ByteSink out) {
            onEncode.run();
            out.writeCount(value);
        }

        @Override
        public Integer decode(ByteSource in, Integer reuse) {
            return in.readCount();
        }
    }

    @Test
    void aUsersCodecNestsWhateverItsShapeIsCalled() {
        Codec<Map<String, List<Integer>>> codec =
                Codecs.mapOf(Codecs.of(String.class), Codecs.listOf(new OwnCodec("odd),(name", () -> {})));
        Map<String, List<Integer>> value = Map.of("k", List.of(1, 300));
        Codec<Object> dynamic = Shapes.dynamic(codec.shape());

        assertThat(codec.shape()).isEqualTo("map(string,list(opaque(odd%29%2C%28name)))");
        assertThat(Wire.roundTrip(codec, value)).isEqualTo(value);
        assertThat(Wire.encode(dynamic, Wire.decode(dynamic, Wire.encode(codec, value))))
                .isEqualTo(Wire.encode(codec, value));
    }

    @Test
    void aSetKeepsItsOrder() {
        Set<Integer> set = new LinkedHashSet<>(List.of(3, 1, 2));

        assertThat(Wire.roundTrip(Codecs.setOf(Codecs.of(Integer.class)), set)).containsExactly(3, 1, 2);
    }

    @Test
    void aCollectionThatChangesInMidWriteIsNotStored() {
        Set<Integer> set = ConcurrentHashMap.newKeySet();
        set.addAll(List.of(1, 2, 3, 4));

        assertThatExceptionOfType(ConcurrentModificationException.class)
                .isThrownBy(() -> Wire.encode(Codecs.setOf(new OwnCodec("own", set::clear)), set));
    }

    @Test
    void collectionsOfAForeignTypeAreNotAccepted() {
        Codec<String> strings = Codecs.of(String.class);

        assertThat(Shapes.accepts(Codecs.listOf(strings), List.of("a"))).isTrue();
        assertThat(Shapes.accepts(Codecs.listOf(strings), List.of(1))).isFalse();
        assertThat(Shapes.accepts(Codecs.listOf(strings), Set.of("a"))).isFalse();
        assertThat(Shapes.accepts(Codecs.mapOf(strings, strings), Map.of("a", "b")))
                .isTrue();
        assertThat(Shapes.accepts(Codecs.mapOf(strings, strings), Map.of("a", 1)))
                .isFalse();
    }

    @Test
    void javaSerializationWorksWhenAskedFor() {
        Codec<Object> codec = cast(Codecs.javaSerialization(HashMap.class));
        Map<String, Object> value = new HashMap<>(Map.of("a", new ArrayList<>(List.of(1L))));

        assertThat(codec.shape()).isEqualTo("java-serialization");
        assertThat(Wire.roundTrip(codec, value)).isEqualTo(value);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Wire.encode(codec, new HashMap<>(Map.of("a", new Object()))))
                .withMessageContaining("java.lang.Object");
        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> Wire.decode(Codecs.javaSerialization(String.class), Wire.encode(codec, value)));
    }

    @SuppressWarnings("unchecked")
    private static Codec<Object> cast(Codec<?> codec) {
        return (Codec<Object>) codec;
    }
}

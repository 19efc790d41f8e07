package io.mirrormap.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
    private static final char[] EDGES = {
        0, 'a', '?', 0x7F, 0x80, 0xFF, 0x100, 0x161, 0x7FF, 0x800, 0xD7FF, 0xD800, 0xDBFF, 0xDC00, 0xDFFF, 0xE000,
        0xFFFD, 0xFFFF
    };

    private final Codec<String> strings = Codecs.of(String.class);
    private final Codec<CharSequence> sequences = Codecs.of(CharSequence.class);

    @Test
    void anySequenceOfCharsComesBackAndWellFormedTextIsUtf8() {
        Random random = new Random(1);
        StringBuilder reused = new StringBuilder();
        for (int round = 0; round < 20_000; round++) {
            StringBuilder built = new StringBuilder("x".repeat(random.nextInt(3) * 20));
            random.ints(random.nextInt(6), 0, EDGES.length).forEach(i -> built.append(EDGES[i]));
            String text = built.toString();
            byte[] bytes = Wire.encode(strings, text);

            assertThat(Wire.decode(strings, bytes)).isEqualTo(text);
            assertThat(Wire.encode(sequences, built)).isEqualTo(bytes);
            assertThat(sequences.decode(Wire.source(bytes), reused))
                    .isSameAs(reused)
                    .hasToString(text);
            if (UTF_8.newEncoder().canEncode(text)) {
                assertThat(bytes).isEqualTo(text.getBytes(UTF_8));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"80", "c3", "c328", "c080", "e08080", "f0808080", "f4908080", "f888808080", "ff", "eda080edb080"
            })
    void bytesThatNoTextEncodesToAreRefused(String hex) {
        byte[] bytes = Wire.bytes("61" + hex);

        assertThatExceptionOfType(DecodeException.class).isThrownBy(() -> Wire.decode(strings, bytes));
        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> sequences.decode(Wire.source(bytes), new StringBuilder()));
    }

    @Test
    void everyKindOfTextOpensTheOthersFile() {
        assertThat(strings.shape())
                .isEqualTo(sequences.shape())
                .isEqualTo(Codecs.of(StringBuilder.class).shape());
        assertThat(sequences.decode(Wire.source(Wire.bytes("61")), "not reusable"))
                .isEqualTo("a");
    }
}

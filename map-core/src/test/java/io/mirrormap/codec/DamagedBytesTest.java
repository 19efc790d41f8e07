package io.mirrormap.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mirrormap.codec.shape.Shape;
import io.mirrormap.codec.shape.Shapes;
import java.io.InvalidClassException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DamagedBytesTest {
    private static final byte[] EDGES = {0, 1, 0x7F, (byte) 0x80, (byte) 0xFF};

    @ParameterizedTest
    @MethodSource("io.mirrormap.codec.Samples#pinned")
    void damageGivesAValueOrADecodeExceptionAndNothingElse(Samples.Pinned sample) {
        Random random = new Random(sample.shape().hashCode());
        List<Codec<Object>> codecs = List.of(Wire.untyped(sample.type()), Shapes.dynamic(sample.shape()));
        for (int round = 0; round < 500; round++) {
            byte[] bytes = damage(Wire.bytes(sample.hex()), random);
            for (Codec<Object> codec : codecs) {
                try {
                    Shapes.losesFields(codec, Wire.source(bytes));
                    assertThat(Wire.decode(codec, bytes)).isNotNull();
                } catch (DecodeException refused) {
                    assertThat(refused.getMessage()).isNotBlank();
                }
            }
        }
    }

    @Test
    void aNumberOfAnotherSizeIsNotReadAsOurs() {
        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> Wire.decode(Codecs.of(Integer.class), new byte[8]));
        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> Wire.decode(Codecs.of(Long.class), new byte[4]));
    }

    @Test
    void aHugeCountAllocatesNothing() {
        byte[] bytes = Wire.bytes("ffffffff07 00");
        Codec<String> strings = Codecs.of(String.class);

        for (Codec<?> codec : List.of(
                Codecs.listOf(strings),
                Codecs.setOf(strings),
                Codecs.mapOf(strings, strings),
                Codecs.of(String[].class))) {
            assertThatExceptionOfType(DecodeException.class)
                    .isThrownBy(() -> Wire.decode(codec, bytes))
                    .withMessageContaining("cannot fit");
        }
    }

    @Test
    void aHugeSerializedArrayAllocatesNothing() {
        Codec<long[]> codec = Codecs.javaSerialization(long[].class);
        byte[] bytes = Wire.encode(codec, new long[0]);
        ByteBuffer.wrap(bytes).putInt(bytes.length - Integer.BYTES, Integer.MAX_VALUE - 8);

        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> Wire.decode(codec, bytes))
                .withCauseInstanceOf(InvalidClassException.class);
    }

    @Test
    void aDamagedShapeIsEitherAnotherShapeOrOpaque() {
        Random random = new Random(2);
        String shape = Codecs.of(Samples.Order.class).shape();
        for (int round = 0; round < 5000; round++) {
            int at = random.nextInt(shape.length());
            String damaged = shape.substring(0, at)
                    + "(),:?%x".charAt(random.nextInt(7))
                    + shape.substring(Math.min(shape.length(), at + random.nextInt(9)));

            assertThat(Shapes.dynamic(damaged).shape()).isEqualTo(damaged);
        }
    }

    @Test
    void anOverDeepOrOverLongShapeIsNeverFollowed() {
        assertThat(Shapes.parse("set(".repeat(3000) + "string" + ")".repeat(3000)))
                .isInstanceOf(Shape.Opaque.class);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Shapes.merge("", "é".repeat(8193)))
                .withMessageContaining("16386 bytes");
    }

    @Test
    void aShapeFromElsewhereCannotWriteControlCharactersIntoALog() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Shapes.merge("string", "a\n\033[2J"))
                .withMessageNotContainingAny("\n", "\033");
    }

    private static byte[] damage(byte[] intact, Random random) {
        byte[] bytes = random.nextInt(3) == 0 ? Arrays.copyOf(intact, random.nextInt(intact.length + 4)) : intact;
        for (int left = bytes.length == 0 ? 0 : random.nextInt(4); left > 0; left--) {
            bytes[random.nextInt(bytes.length)] =
                    random.nextBoolean() ? EDGES[random.nextInt(EDGES.length)] : (byte) random.nextInt();
        }
        return bytes;
    }
}

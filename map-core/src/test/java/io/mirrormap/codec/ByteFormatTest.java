package io.mirrormap.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shapes;
import java.util.Objects;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class ByteFormatTest {
    @ParameterizedTest
    @MethodSource("io.mirrormap.codec.Samples#pinned")
    void shapesAndBytesNeverChange(Samples.Pinned sample) {
        Codec<Object> codec = Wire.untyped(sample.type());

        assertThat(codec.shape()).isEqualTo(sample.shape());
        assertThat(Wire.hex(codec, sample.value())).isEqualTo(sample.hex().replace(" ", ""));
        assertThat(Wire.decode(codec, Wire.bytes(sample.hex()))).isEqualTo(sample.value());
        assertThat(Shapes.accepts(codec, sample.value())).isTrue();
        assertThat(Shapes.accepts(codec, new Object())).isFalse();
    }

    @ParameterizedTest
    @MethodSource("io.mirrormap.codec.Samples#pinned")
    void theShapeAloneReadsAndRewritesTheSameBytes(Samples.Pinned sample) {
        Codec<Object> dynamic = Shapes.dynamic(sample.shape());
        byte[] bytes = Wire.bytes(sample.hex());

        assertThat(dynamic.shape()).isEqualTo(sample.shape());
        assertThat(Wire.encode(dynamic, Wire.decode(dynamic, bytes))).isEqualTo(bytes);
        assertThat(dynamic.isCanonical()).isEqualTo(Codecs.of(sample.type()).isCanonical());
    }

    @ParameterizedTest
    @EnumSource(Scalar.class)
    void extremeValuesSurviveAsBytesAndAsText(Scalar scalar) {
        for (Object value : Samples.extremes(scalar)) {
            assertThat(Wire.roundTrip(Wire.untyped(scalar.type()), value))
                    .matches(copy -> Objects.deepEquals(copy, value), "equal to " + value);
            assertThat(scalar.parse(scalar.format(value)))
                    .matches(copy -> Objects.deepEquals(copy, value), "equal to " + value);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "BOOLEAN, yes",
        "BYTE, 128",
        "LONG, 1.5",
        "CHAR, ab",
        "FLOAT, 1e39",
        "DOUBLE, 5d",
        "DOUBLE, 1e999",
        "UUID, 1-2-3-4-5",
        "BYTES, *",
        "LOCAL_DATE, 2023-02-29",
        "YEAR_MONTH, 2023-13",
        "ZONE_ID, Mars/Olympus"
    })
    void textThatIsNotAValueIsRefusedWithAHint(Scalar scalar, String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> scalar.parse(text))
                .withMessageContainingAll(text, scalar.text(), "write");
    }
}

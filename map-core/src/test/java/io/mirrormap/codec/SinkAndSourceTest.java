package io.mirrormap.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SinkAndSourceTest {
    private final Codec<byte[]> bytes = Codecs.of(byte[].class);

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 126, 127, 128, 16_382, 16_383, 16_384, 2_097_150, 2_097_151})
    void aNestedValueOfAnyLengthLeavesItsNeighboursIntact(int length) {
        byte[] value = new byte[length];
        new Random(length).nextBytes(value);
        ByteSink out = new ByteSink(1);
        out.writeInt(7);
        out.writeNested(bytes, value);
        out.writeNested(bytes, null);
        out.writeCount(Integer.MAX_VALUE);

        ByteSource in = new ByteSource().wrap(out.array(), 0, out.position());
        assertThat(in.readInt()).isEqualTo(7);
        assertThat(in.readNested(bytes)).isEqualTo(value);
        assertThat(in.readNested(bytes)).isNull();
        assertThat(in.readCount()).isEqualTo(Integer.MAX_VALUE);
        assertThat(in.remaining()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1000})
    void theLimitIsExactWhateverTheCapacity(int capacity) {
        ByteSink out = new ByteSink(capacity);
        out.reset(16, 26);
        out.writeText("é".repeat(5));

        assertThatIllegalArgumentException()
                .isThrownBy(() -> out.writeBoolean(true))
                .withMessageContaining("11 bytes is over the limit of 10 bytes");
        out.reset(16, 26);
        assertThatIllegalArgumentException().isThrownBy(() -> out.writeText("é".repeat(6)));
    }

    @Test
    void anOversizedValueIsRefusedBeforeTheArrayGrows() {
        ByteSink out = new ByteSink(8);
        out.reset(4, 1000);

        assertThatIllegalArgumentException().isThrownBy(() -> out.writeBytes(new byte[1000]));
        assertThatIllegalArgumentException().isThrownBy(() -> out.ensure(Integer.MAX_VALUE));
        assertThat(out.array()).hasSize(8);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "80", "8000", "ffffffff08", "ffffffff8700", "808080808001"})
    void aMalformedCountIsRefused(String hex) {
        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> Wire.source(Wire.bytes(hex)).readCount());
    }

    @Test
    void decodingFillsWhatItIsGivenWhenThatFits() {
        byte[] sameLength = new byte[2];
        byte[] longer = new byte[3];
        MutableLong whole = new MutableLong();
        MutableDouble real = new MutableDouble();
        byte[] number = Wire.encode(Codecs.of(double.class), 1.5);

        assertThat(bytes.decode(Wire.source(new byte[] {1, 2}), sameLength))
                .isSameAs(sameLength)
                .containsExactly(1, 2);
        assertThat(bytes.decode(Wire.source(new byte[] {1, 2}), longer)).containsExactly(1, 2);
        assertThat(longer).containsOnly(0);
        assertThat(Codecs.of(MutableLong.class).decode(Wire.source(number), whole))
                .isSameAs(whole);
        assertThat(Codecs.of(MutableDouble.class).decode(Wire.source(number), real))
                .isSameAs(real);
        assertThat(whole.get()).isEqualTo(Double.doubleToLongBits(1.5));
        assertThat(real.get()).isEqualTo(1.5);
    }
}

package io.mirrormap.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mirrormap.codec.Samples.Order;
import io.mirrormap.codec.Samples.Quote;
import io.mirrormap.codec.shape.Shapes;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DynamicCodecTest {
    private final Codec<Order> typed = Codecs.of(Order.class);
    private final Codec<Object> dynamic = Shapes.dynamic(typed.shape());

    @Test
    void aRecordIsShownWithoutItsClass() {
        Order order = new Order(new Quote("a", 1), Samples.Side.BUY, 2L, List.of("t"), Set.of(3), null);

        assertThat(Wire.decode(dynamic, Wire.encode(typed, order)))
                .hasToString("{quote={venue=a, bid=1.0}, side=BUY, size=2, tags=[t], ids=[3], legs=null}");
    }

    @Test
    void fieldsThatAreLeftOutAreNullOrZero() {
        assertThat(Wire.decode(typed, Wire.encode(dynamic, Map.of("quote", Map.of()))))
                .isEqualTo(new Order(new Quote(null, 0), null, null, null, null, null));
        assertThat(Wire.decode(Shapes.dynamic("record(a:int8,b:int64,c:string)"), Wire.bytes("01 07")))
                .hasToString("{a=7, b=0, c=null}");
    }

    @Test
    void fieldsThatTheShapeLacksAreNeverDroppedInSilence() {
        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> Wire.decode(Shapes.dynamic("record(a:int8)"), Wire.bytes("02 07 08")))
                .withMessageContaining("2 fields");
    }

    @Test
    void aWrongValueIsRefusedWithItsField() {
        assertRefused(Map.of("sized", 1L), "no field \"sized\"");
        assertRefused(Map.of("size", 1), "field size: a value of type int64 must be a Long");
        assertRefused(Map.of("side", "HOLD"), "\"HOLD\" is not one of BUY, SELL");
        assertRefused(Map.of("quote", Collections.singletonMap("bid", null)), "field quote: field bid: a primitive");
    }

    private void assertRefused(Object value, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Wire.encode(dynamic, value))
                .withMessageContaining(message);
    }
}

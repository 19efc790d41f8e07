package io.mirrormap.cli.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mirrormap.cli.Samples;
import io.mirrormap.cli.Samples.Sample;
import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.shape.Scalar;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ValueFormatTest {
    @ParameterizedTest
    @MethodSource("io.mirrormap.cli.Samples#all")
    <T> void textGivesBackTheSameBytes(Sample<T> sample) {
        ValueFormat format = ValueFormat.of(sample.codec().shape());
        for (T value : sample.values()) {
            ByteSink sink = new ByteSink(16);
            sample.codec().encode(value, sink);
            byte[] stored = Arrays.copyOf(sink.array(), sink.position());

            String json = Json.text(out -> format.write(out, stored, 0, stored.length));

            assertThat(format.encode(format.fromJson(Json.parse(json))))
                    .as(json)
                    .isEqualTo(stored);
            assertThat(format.encode(format.fromText(format.toText(stored, 0, stored.length))))
                    .isEqualTo(stored);
        }
    }

    @Test
    void samplesCoverEveryScalar() {
        assertThat(Samples.all().map(Sample::toString))
                .containsAll(Arrays.stream(Scalar.values()).map(Scalar::text).toList());
    }

    @Test
    void jsonIsSafeOnATerminal() {
        assertThat(Json.text(json -> json.writeString("é\033\177\u009b\u202e")))
                .isEqualTo("\"é\\u001B\\u007F\\u009B\\u202E\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            string                     | 1.5               | expected string but found the number 1.5
            int64                      | 1.5               | whole number
            int8                       | 128               | fits in 8 bits
            float32                    | 1e50              | not a value of type float32
            list(int32)                | {}                | found an object
            array(int32)               | [null]            | cannot be null
            enum(BUY,SELL)             | "HOLD"            | is not one of BUY, SELL
            map(int32,int32)           | [[1]]             | [key, value] pairs
            map(int32,int32)           | [[1,2],[1,3]]     | the same key twice
            map(int32,int32)           | {"1":2,"01":3}    | the same key twice
            record(a:int32,b:string)   | {"b":"x"}         | field a needs a value
            record(a:int32,b:string)   | {"a":1,"c":2}     | there is no field "c"
            record(a:int32,b:string)   | {"a":1,"a":2}     | Duplicate
            record(a:int32,b:string)   | {"a":1            | cut short
            record(a:record(b:int32))  | {"a":{"b":true}}  | field a: field b: expected int32
            """)
    void jsonThatDoesNotFitIsRefusedWithTheReason(String shape, String json, String reason) {
        ValueFormat format = ValueFormat.of(shape);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> format.encode(format.fromJson(Json.parse(json))))
                .withMessageContaining(reason);
    }
}

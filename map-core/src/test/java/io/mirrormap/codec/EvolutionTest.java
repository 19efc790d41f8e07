package io.mirrormap.codec;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mirrormap.codec.Samples.Quote;
import io.mirrormap.codec.shape.Shapes;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvolutionTest {
    private record Longer(String venue, double bid, long size, String note) {}

    private record Book(int depth, Map<String, List<Set<Quote>>> quotes, String owner) {}

    private record LongerBook(int depth, Map<String, List<Set<Longer>>> quotes, String owner) {}

    private final Codec<Quote> older = Codecs.of(Quote.class);
    private final Codec<Longer> newer = Codecs.of(Longer.class);

    @Test
    void renamingOrMovingARecordChangesNothing() {
        record Price(String venue, double bid) {}

        assertThat(Codecs.of(Price.class).shape()).isEqualTo(older.shape());
        assertThat(Wire.decode(Codecs.of(Price.class), Wire.encode(older, new Quote("a", 1))))
                .isEqualTo(new Price("a", 1));
    }

    @Test
    void olderAndNewerRecordsReadEachOther() {
        assertThat(Wire.decode(newer, Wire.encode(older, new Quote("a", 1)))).isEqualTo(new Longer("a", 1, 0, null));
        assertThat(Wire.decode(older, Wire.encode(newer, new Longer("a", 1, 2, "b"))))
                .isEqualTo(new Quote("a", 1));
        assertThat(Shapes.merge(older.shape(), newer.shape())).isEqualTo(newer.shape());
        assertThat(Shapes.merge(newer.shape(), older.shape())).isEqualTo(newer.shape());
        assertThat(Shapes.merge("", older.shape())).isEqualTo(older.shape());
        assertThat(Shapes.merge(older.shape(), "")).isEqualTo(older.shape());
    }

    @Test
    void aNestedRecordGrowsWithoutMovingWhatFollowsIt() {
        Codec<Book> book = Codecs.of(Book.class);
        Codec<LongerBook> longerBook = Codecs.of(LongerBook.class);
        byte[] bytes = Wire.encode(
                longerBook,
                new LongerBook(
                        1,
                        Map.of("k", List.of(Set.of(new Longer("a", 1, 0, null)), Set.of(new Longer("b", 1, 2, "c")))),
                        "me"));
        Book expected = new Book(1, Map.of("k", List.of(Set.of(new Quote("a", 1)), Set.of(new Quote("b", 1)))), "me");

        ByteSource in = Wire.source(bytes);
        assertThat(Shapes.losesFields(book, in)).isTrue();
        assertThat(Shapes.losesFields(longerBook, in)).isFalse();
        assertThat(book.decode(in, null)).isEqualTo(expected);
        assertThat(Wire.decode(longerBook, Wire.encode(book, expected)).owner()).isEqualTo("me");
        assertThat(Shapes.merge(book.shape(), longerBook.shape())).isEqualTo(longerBook.shape());
    }

    @Test
    void anOlderRecordLosesFieldsOnlyIfTheyHoldSomething() {
        assertThat(losesFields(new Longer("a", 1, 0, null))).isFalse();
        assertThat(losesFields(new Longer("a", 1, 256, null))).isTrue();
        assertThat(losesFields(new Longer("a", 1, 0, ""))).isTrue();
    }

    @Test
    void aConstructorThatRejectsAMissingFieldIsNamed() {
        record Strict(String venue, double bid, String note) {
            Strict {
                requireNonNull(note);
            }
        }
        byte[] bytes = Wire.encode(older, new Quote("a", 1));

        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> Wire.decode(Codecs.of(Strict.class), bytes))
                .withMessageContainingAll("Strict", "older than the field note")
                .withCauseInstanceOf(NullPointerException.class);
    }

    @Test
    void anEnumMayGainConstantsButAnOlderOneNeverMisreadsThem() {
        enum MoreSides {
            BUY,
            SELL,
            SHORT
        }
        Codec<Samples.Side> sides = Codecs.of(Samples.Side.class);
        Codec<MoreSides> more = Codecs.of(MoreSides.class);

        assertThat(Shapes.merge(sides.shape(), more.shape())).isEqualTo(more.shape());
        assertThat(Wire.decode(more, Wire.encode(sides, Samples.Side.SELL))).isEqualTo(MoreSides.SELL);
        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> Wire.decode(sides, Wire.encode(more, MoreSides.SHORT)))
                .withMessageContaining("newer enum");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            string | int64 | the type is stored as string but offered as int64
            record(a:int32,b:int32) | record(b:int32,a:int32) | field 1 is stored as a but offered as b
            record(a:int32,c:int32) | record(a:int32,b:int32,c:int32) | field 2 is stored as c but offered as b
            record(a:int32) | record(a:int64) | the type of a is stored as int32 but offered as int64
            record(a:int32) | record(a:int32?) | stored as primitive int32 but offered as nullable int32
            record(a:list(record(b:date))) | record(a:list(record(b:time))) | the type of a[].b is stored as date
            map(string,int32) | map(uuid,int32) | the type of [key] is stored as string
            list(string) | set(string) | stored as list(string) but offered as set(string)
            enum(A,B) | enum(B,A) | constant 1 is stored as A but offered as B
            record(a:enum(X,Y)) | record(a:enum(X),b:char) | only the stored shape has constant Y of a
            point-1 | point-12 | stored as point-1 but offered as point-12
            """)
    void anyOtherChangeIsRefusedWithTheDifference(String stored, String offered, String difference) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Shapes.merge(stored, offered))
                .withMessageContaining(difference);
    }

    private boolean losesFields(Longer value) {
        return Shapes.losesFields(older, Wire.source(Wire.encode(newer, value)));
    }
}

package io.mirrormap.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mirrormap.codec.Samples.Order;
import io.mirrormap.codec.Samples.Quote;
import io.mirrormap.codec.shape.Shapes;
import java.io.Serializable;
import java.math.BigDecimal;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordCodecTest {
    private record Pair<A, B>(A first, B second) {}

    @Test
    void privateLocalAndGenericRecordsNeedNoAnnotation() {
        record Local(Pair<String, Pair<Long, List<? extends Quote>>> pair, HashMap<String, ArrayList<Long>> concrete) {}
        Local value = new Local(
                new Pair<>("a", new Pair<>(1L, List.of(new Quote("x".repeat(300), 2)))),
                new HashMap<>(Map.of("k", new ArrayList<>(List.of(3L)))));

        assertThat(Wire.roundTrip(Codecs.of(Local.class), value)).isEqualTo(value);
    }

    @Test
    void everyFieldThatIsNotPrimitiveMayBeNull() {
        Order empty = new Order(null, null, null, null, null, null);

        assertThat(Wire.roundTrip(Codecs.of(Order.class), empty)).isEqualTo(empty);
    }

    @Test
    void theFieldIsStoredEvenIfItsAccessorHidesIt() {
        record Secret(String text) {
            @Override
            public String text() {
                return "***";
            }
        }

        assertThat(Wire.roundTrip(Codecs.of(Secret.class), new Secret("a"))).isEqualTo(new Secret("a"));
    }

    @Test
    void aTypeThatCannotBeStoredIsRefusedWithTheFieldAtFault() {
        record Inner(List<Date> dates) {}
        record Outer(Inner inner) {}
        record Tree(List<Tree> children) {}
        record Sorted(TreeMap<String, String> names) {}

        assertRefused(Outer.class, "Outer.inner.dates[]", "java.util.Date", "your own Codec");
        assertRefused(Tree.class, "Tree.children[]", "contains itself");
        assertRefused(Sorted.class, "Sorted.names", "declare it as");
        assertRefused(Pair.class, "Pair.first", "type parameter");
        assertRefused(List.class, "Codecs.listOf");
        assertRefused(Serializable.class, "no built-in codec");
    }

    @Test
    void aRecordThatExpandsForEverIsRefused() {
        record Growing<T>(Growing<List<T>> next) {}

        assertRefused(Growing.class, "deep");
    }

    @Test
    void theWidestRecordWorksAndWiderOrWordierOnesAreRefused(@TempDir Path folder) throws Exception {
        Path source = Files.writeString(
                folder.resolve("Wide.java"),
                declare("Wide", "f", 250) + declare("Wider", "f", 251) + declare("Wordy", "f".repeat(100), 200));
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", source.toString()))
                .isZero();

        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            Codec<Object> wide = Wire.untyped(loader.loadClass("Wide"));
            byte[] bytes = Wire.encode(Shapes.dynamic(wide.shape()), Map.of("f0", 1, "f249", 2));
            Object value = Wire.decode(wide, bytes);
            assertThat(value.toString()).contains("f0=1,", "f249=2]");
            assertThat(Wire.encode(wide, value)).isEqualTo(bytes);
            assertRefused(loader.loadClass("Wider"), "over 250 fields");
            assertRefused(loader.loadClass("Wordy"), "the limit is 16384");
        }
    }

    @Test
    void keysHaveTheSameBytesExactlyWhenTheyAreEqual() {
        record Key(double price, BigDecimal size, List<String> parts) {}
        Codec<Key> codec = Codecs.forKey(Key.class);
        List<Key> keys = List.of(
                new Key(Double.NaN, null, List.of("a")),
                new Key(Double.longBitsToDouble(0xfff8000000000123L), null, new ArrayList<>(List.of("a"))),
                new Key(0.0, BigDecimal.ONE, List.of("a", "b")),
                new Key(-0.0, BigDecimal.ONE, List.of("a", "b")),
                new Key(0.0, new BigDecimal("1.0"), List.of("a", "b")),
                new Key(0.0, BigDecimal.ONE, List.of("ab", "")),
                new Key(0.0, BigDecimal.ONE, List.of()),
                new Key(0.0, BigDecimal.ONE, null));

        assertThat(codec.isCanonical()).isTrue();
        for (Key a : keys) {
            for (Key b : keys) {
                assertThat(Wire.hex(codec, a).equals(Wire.hex(codec, b)))
                        .as("%s and %s", a, b)
                        .isEqualTo(a.equals(b));
            }
        }
    }

    @Test
    void aTypeWhoseEqualValuesCanDifferInBytesIsNoKey() {
        record Tagged(Set<String> tags) {}
        record Caseless(String name) {
            @Override
            public boolean equals(Object other) {
                return other instanceof Caseless that && name.equalsIgnoreCase(that.name);
            }

            @Override
            public int hashCode() {
                return name.length();
            }
        }
        record Holder(List<Caseless> names) {}

        assertThatIllegalArgumentException()
                .isThrownBy(() -> Codecs.forKey(Tagged.class))
                .withMessageContainingAll("Tagged.tags", "sorted List");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Codecs.forKey(Holder.class))
                .withMessageContainingAll("Holder.names[]", "its own equals");
        assertThat(List.<Codec<?>>of(
                        Codecs.of(Tagged.class),
                        Codecs.of(Holder.class),
                        Codecs.mapOf(Codecs.of(String.class), Codecs.of(String.class)),
                        Codecs.javaSerialization(Date.class)))
                .noneMatch(Codec::isCanonical);
    }

    private static String declare(String name, String fieldPrefix, int fields) {
        return IntStream.range(0, fields)
                .mapToObj(i -> "int " + fieldPrefix + i)
                .collect(Collectors.joining(",", "record " + name + "(", ") {}\n"));
    }

    private static void assertRefused(Class<?> type, String... words) {
        assertThatIllegalArgumentException().isThrownBy(() -> Codecs.of(type)).withMessageContainingAll(words);
    }
}

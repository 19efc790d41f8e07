package io.mirrormap.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.MirrorMap;
import io.mirrormap.WhenFull;
import io.mirrormap.cli.Cli;
import io.mirrormap.cli.Damage;
import io.mirrormap.cli.Samples.Quote;
import io.mirrormap.cli.Samples.Sample;
import io.mirrormap.cli.demo.ChildProcess;
import io.mirrormap.codec.Codecs;
import io.mirrormap.store.Draft;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import io.mirrormap.store.Writer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class DumpAndLoadTest {
    private static final String THIRD_IS_BAD = """
            {"key":"a","value":"1"}

            {"key":"b","value":2}
            {"key":"c","value":"3"}
            """;

    /** More than the JSON writer buffers, so that each entry reaches the output before the next is read. */
    private static final String PADDING = "x".repeat(20_000);

    @TempDir
    Path folder;

    private Path original;
    private Path copy;

    @BeforeEach
    void nameFiles() {
        original = folder.resolve("original.mirror");
        copy = folder.resolve("copy.mirror");
    }

    @ParameterizedTest
    @MethodSource("io.mirrormap.cli.Samples#all")
    <T> void everyBuiltInCodecSurvives(Sample<T> sample) {
        var builder = MirrorMap.builder(Codecs.of(Integer.class), sample.codec());
        try (MirrorMap<Integer, T> map = builder.open(original)) {
            sample.values().forEach(value -> map.set(map.size(), value));
        }

        load(dump(original)).succeeded();

        try (MirrorMap<Integer, T> map = builder.open(copy)) {
            assertThat(IntStream.range(0, map.size()).mapToObj(map::get).toArray())
                    .isEqualTo(sample.values().toArray());
        }
    }

    @Test
    void recordKeysLargeValuesAndExactExpiriesSurvive() {
        try (MirrorMap<Quote, String> map =
                MirrorMap.builder(Quote.class, String.class).open(original)) {
            map.set(new Quote("large", 1), "é".repeat(200_000));
            map.set(new Quote("lasting", 2), "a", Duration.ofDays(1));
            map.set(new Quote("brief", 3), "b", Duration.ofMillis(1));
            map.set(new Quote("removed", 4), "c");
            map.delete(new Quote("removed", 4));
            await().until(() -> !map.containsKey(new Quote("brief", 3)));
        }
        String dump = dump(original);

        load(dump).succeeded();

        assertThat(dump).hasLineCount(3).containsOnlyOnce("\"expires\"").contains("é".repeat(200_000));
        assertThat(dump(copy).lines())
                .containsExactlyInAnyOrderElementsOf(dump.lines().toList());
    }

    @Test
    void emptyMapKeepsItsTypes() {
        MirrorMap.builder(Long.class, Quote.class).open(original).close();

        load(dump(original)).succeeded();

        assertThat(dump(copy)).isEqualTo("""
                {"mirrormap":1,"keyType":"int64","valueType":"record(venue:string,price:float64)"}
                """);
    }

    @Test
    void olderDumpLoadsIntoAMapWhoseRecordHasGrown() {
        record Sized(String venue, double price, long size) {}
        try (MirrorMap<String, Quote> map =
                MirrorMap.builder(String.class, Quote.class).open(original)) {
            map.set("a", new Quote("LXN", 1.5));
        }
        try (MirrorMap<String, Sized> map =
                MirrorMap.builder(String.class, Sized.class).open(copy)) {
            load(dump(original)).succeeded();

            assertThat(map.get("a")).isEqualTo(new Sized("LXN", 1.5, 0));
        }
    }

    @Test
    void dumpOfOtherTypesIsRefusedEvenWhenBadLinesAreSkipped() {
        Cli.run("put", original, "a", "1", "--value-type", "Long").succeeded();
        Cli.run("put", copy, "a", "kept").succeeded();

        assertThat(load(dump(original), "--skip-bad-lines").failed()).contains("int64", "string", "Nothing was loaded");
        assertThat(load(dump(original), "--dry-run").failed()).contains("the map holds other values");
        assertThat(Cli.run("get", copy, "a").out()).isEqualTo("kept\n");
    }

    @Test
    void loadKeepsToTheMapsKeyTypeCapAndTimeToLive() {
        MirrorMap.builder(String.class, String.class)
                .maxEntries(1, WhenFull.REFUSE)
                .timeToLive(Duration.ofDays(1))
                .open(copy)
                .close();

        assertThat(load("key,value\n1,a\n", "--key-type", "Long", "--dry-run").failed())
                .contains("keeps its key type");
        assertThat(load("key,value\na,1\nb,2\n", "--skip-bad-lines").failed()).contains(":3: ", "Loaded 1 entry");
        assertThat(dump(copy)).hasLineCount(2).contains("{\"key\":\"a\",\"value\":\"1\",\"expires\":");
    }

    @Test
    void badLineStopsTheLoadAndSaysWhatWasLoaded() {
        assertThat(load(THIRD_IS_BAD).failed())
                .contains("standard input:3: value: expected string", "Loaded 1 entry above this line");
        assertThat(dump(copy)).contains("\"a\"").doesNotContain("\"b\"", "\"c\"");
    }

    @Test
    void badLinesCanBeSkipped() {
        Cli run = load(THIRD_IS_BAD, "--skip-bad-lines");

        assertThat(run.exit()).isOne();
        assertThat(run.err()).hasLineCount(1).contains(":3: ");
        assertThat(run.out()).contains("loaded 2 entries", "skipped 1 bad line");
    }

    @Test
    void dryRunWritesNothing() {
        assertThat(load(THIRD_IS_BAD, "--skip-bad-lines", "--dry-run").out()).contains("would load 2 entries");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void expiredEntryIsLeftOutAndReplacesNothing() {
        Cli.run("put", copy, "a", "kept").succeeded();

        assertThat(load("{\"key\":\"a\",\"value\":\"old\",\"expires\":\"1970-01-01T00:00:00Z\"}")
                        .succeeded())
                .contains("left out 1 expired");
        assertThat(Cli.run("get", copy, "a").out()).isEqualTo("kept\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"key":"a"}                               | the value is missing
            {"key":"a","value":"1","ttl":5}           | unknown field "ttl"
            {"key":"a","Key":"b","value":"1"}         | differ only in case
            {"key":"a","value":"1","expires":"soon"}  | is not a time
            {"key":"a","value":"1                     | cut short
            {"key":"a","value":"1"} {"key":"b"}       | more text follows
            [{"key":"a","value":"1"}]                 | one entry a line
            {"mirrormap":1,"keyType":"strng","valueType":"string"} | "strng" is not a type
            {"mirrormap":2}                           | not of version 1
            """)
    void malformedLineIsRefusedWithTheCause(String line, String cause) {
        assertThat(load(line).failed()).contains(":1: ", cause);
        assertThat(copy).doesNotExist();
    }

    @Test
    void dumpOfADamagedMapGivesTheRestAndSaysSo() throws IOException {
        Cli.run("put", original, "sound", "one").succeeded();
        Cli.run("put", original, "damaged", "a value to find").succeeded();
        Damage.flipByteOf(original, "a value to find");

        Cli run = Cli.run("dump", original);

        assertThat(run.exit()).isOne();
        assertThat(run.out()).contains("sound").doesNotContain("damaged");
        assertThat(run.err()).contains("1 damaged entry");
    }

    @Test
    void dumpGoesOnPastValuesThatDoNotFitTheTypes() {
        try (Store store =
                Store.open(original, new StoreOptions().keyShape("string").valueShape("boolean"))) {
            for (int i = 0; i < 4; i++) {
                writeBytes(store, "k" + i, (byte) i);
            }
        }

        Cli run = Cli.run("dump", original);

        assertThat(run.exit()).isOne();
        assertThat(run.out().lines().skip(1))
                .containsExactlyInAnyOrder("{\"key\":\"k0\",\"value\":false}", "{\"key\":\"k1\",\"value\":true}");
        assertThat(run.err()).containsOnlyOnce("does not fit the map's types").contains("left out 2 damaged entries");
    }

    @Test
    void entriesWithoutTypesAreNotDumpedAsAnEmptyMap() {
        try (Store store = Store.open(original, new StoreOptions())) {
            writeBytes(store, "a", (byte) 1);
        }

        assertThat(Cli.run("dump", original).failed()).contains("has entries but no types");
        assertThat(Cli.run("stat", original, "--json").succeeded()).contains("\"keyType\":\"\",\"valueType\":\"\"");
    }

    @Test
    void constantAddedDuringADumpIsKept() {
        enum Old {
            BUY
        }
        enum New {
            BUY,
            SELL
        }
        record Before(String note, Old side) {}
        record After(String note, New side) {}

        assertDumpKeepsUp(new Before(PADDING, Old.BUY), After.class, new After(PADDING, New.SELL));
    }

    @Test
    void fieldAddedDuringADumpIsKept() {
        record Before(String note) {}
        record After(String note, long size) {}

        assertDumpKeepsUp(new Before(PADDING), After.class, new After(PADDING, 7));
    }

    /** A newer program rewrites every entry once the dump has begun. Those dumped later must load as it wrote them. */
    private <V> void assertDumpKeepsUp(Record older, Class<V> newerType, V newer) {
        @SuppressWarnings("unchecked")
        Class<Record> olderType = (Class<Record>) older.getClass();
        try (MirrorMap<Integer, Record> map =
                MirrorMap.builder(Integer.class, olderType).open(original)) {
            IntStream.range(0, 8).forEach(key -> map.set(key, older));
        }
        var builder = MirrorMap.builder(Integer.class, newerType);
        AtomicBoolean begun = new AtomicBoolean();

        Cli dump = Cli.runWatched(
                shown -> {
                    if (!begun.getAndSet(true)) {
                        try (MirrorMap<Integer, V> map = builder.open(original)) {
                            IntStream.range(0, 8).forEach(key -> map.set(key, newer));
                        }
                    }
                },
                "dump",
                original);
        load(dump.succeeded()).succeeded();

        try (MirrorMap<Integer, V> map = builder.open(copy)) {
            assertThat(map.size()).isEqualTo(8);
            assertThat(map.containsValue(newer)).isTrue();
        }
    }

    @Test
    @Tag("soak")
    void millionEntriesNeedNoMoreThan64MiBOfHeap() {
        var builder = MirrorMap.builder(String.class, Quote.class);
        try (MirrorMap<String, Quote> map = builder.open(original)) {
            IntStream.range(0, 1_000_000).forEach(i -> map.set("key-" + i, new Quote("v".repeat(100), i / 7.0)));
            List<String> heap = List.of("-Xmx64m");
            Path lines = folder.resolve("dump.jsonl");
            try (ChildProcess dump = ChildProcess.start(lines, heap, "dump", original.toString())) {
                assertThat(dump.awaitExit()).isZero();
            }
            try (ChildProcess load = ChildProcess.start(folder.resolve("log"), heap, "load", "" + copy, "" + lines)) {
                assertThat(load.awaitResult()).contains("loaded 1,000,000 entries");
            }
            try (MirrorMap<String, Quote> loaded = builder.open(copy)) {
                assertThat(loaded.equals(map)).isTrue();
            }
        }
    }

    private static void writeBytes(Store store, String key, byte... value) {
        Draft draft = new Draft();
        draft.key(key.getBytes(UTF_8), 0, key.length());
        draft.value(value, 0, value.length, 0);
        store.writer().write(draft, Writer.ALWAYS, null, false);
    }

    private static String dump(Path map) {
        return Cli.run("dump", map).succeeded();
    }

    private Cli load(String lines, String... options) {
        return Cli.runWithInput(
                lines.getBytes(UTF_8),
                Stream.concat(Stream.of("load", copy), Stream.of(options)).toArray());
    }
}

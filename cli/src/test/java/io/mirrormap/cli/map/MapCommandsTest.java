package io.mirrormap.cli.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mirrormap.MirrorMap;
import io.mirrormap.cli.Cli;
import io.mirrormap.cli.Damage;
import io.mirrormap.cli.Samples.Quote;
import io.mirrormap.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MapCommandsTest {
    @TempDir
    Path folder;

    private Path file;

    @BeforeEach
    void nameFile() {
        file = folder.resolve("fx.mirror");
    }

    @Test
    void putMakesAMapOfStringsAndGetPrintsJustTheValue() {
        assertThat(Cli.run("put", file, "@home", "-1.5")).isEqualTo(new Cli(0, "", ""));

        assertThat(Cli.run("get", file, "@home")).isEqualTo(new Cli(0, "-1.5\n", ""));
        try (MirrorMap<String, String> map =
                MirrorMap.builder(String.class, String.class).open(file)) {
            assertThat(map.get("@home")).isEqualTo("-1.5");
        }
    }

    @Test
    void argumentAfterAnAtSignIsNeverReadAsAFile() throws IOException {
        String value = "@" + Files.writeString(folder.resolve("arguments"), "other");
        Cli.run("put", file, "a", value).succeeded();

        assertThat(Cli.run("get", file, "a").out()).isEqualTo(value + "\n");
    }

    @Test
    void absentKeyExitsWithOne() {
        Cli.run("put", file, "a", "1").succeeded();

        assertThat(Cli.run("remove", file, "a")).isEqualTo(new Cli(0, "", ""));
        assertThat(Cli.run("remove", file, "a")).isEqualTo(new Cli(1, "", ""));
        assertThat(Cli.run("get", file, "a")).isEqualTo(new Cli(1, "", ""));
    }

    @Test
    void typedMapIsReadAndWrittenWithoutItsClasses() {
        try (MirrorMap<Long, Quote> map =
                MirrorMap.builder(Long.class, Quote.class).open(file)) {
            map.set(1L, new Quote("LXN", 1.5));

            Cli.run("put", file, 2, "{\"price\":2.5,\"venue\":\"PAR\"}").succeeded();

            assertThat(Cli.run("get", file, 1).out()).isEqualTo("{\"venue\":\"LXN\",\"price\":1.5}\n");
            assertThat(map.get(2L)).isEqualTo(new Quote("PAR", 2.5));
            assertThat(Cli.run("put", file, 3, "cheap").failed()).contains("VALUE", "record(venue:string");
            assertThat(Cli.run("get", file, "one").failed()).contains("KEY", "whole number");
            assertThat(Cli.run("put", file, 3, 1, "--value-type", "Long").failed())
                    .contains("int64");
        }
    }

    @Test
    void badValueMakesNoFile() {
        assertThat(Cli.run("put", file, "a", "x", "--value-type", "Double").failed())
                .contains("float64");
        assertThat(Cli.run("put", file, "a", "1", "--value-type", "Dubble").failed())
                .contains("is not a type");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void argumentThatJavaCouldNotDecodeIsNotStored() {
        assertThat(Cli.run("put", file, "city", "Z" + Text.REPLACEMENT + "rich").failed())
                .contains("UTF-8");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void statNamesTypesAsTheOptionsTakeThem() {
        Cli.run("put", file, "a", "AQID", "--value-type", "opaque(acme-1)").succeeded();

        assertThat(Cli.run("stat", file, "--json").succeeded())
                .contains("\"keyType\":\"string\",\"valueType\":\"opaque(acme-1)\"");
    }

    @Test
    void watchFollowsAReplacedFileAndEndsWhenNobodyReads() {
        Cli.run("put", file, "a", "1").succeeded();

        Cli watch = Cli.runWatched(
                shown -> {
                    if (shown.contains("\"entries\":2,")) {
                        throw new IOException("Broken pipe");
                    }
                    Cli.run("compact", file).succeeded();
                    Cli.run("put", file, "b", "2").succeeded();
                },
                "stat",
                file,
                "--watch",
                "--json",
                "--interval",
                "1ms");

        assertThat(watch.out().lines())
                .satisfiesExactly(
                        first -> assertThat(first).contains("\"entries\":1,"),
                        second -> assertThat(second).contains("\"entries\":2,"));
        assertThat(watch.err()).isEmpty();
    }

    @Test
    void entryWithATimeToLiveExpires() {
        Cli.run("put", file, "a", "1", "--ttl", "50ms").succeeded();

        await().until(() -> Cli.run("get", file, "a").exit() == 1);
    }

    @Test
    void controlCharactersAreEscapedOnAScreenAndKeptInAPipe() {
        Cli.run("put", file, "a", "\033[2J\nx").succeeded();

        assertThat(Cli.run("get", file, "a").out()).isEqualTo("\033[2J\nx\n");
        assertThat(Cli.runOnScreen("get", file, "a").out()).isEqualTo("\\u001b[2J\nx\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"get a", "remove a", "dump", "stat", "verify", "compact"})
    void missingOrForeignFileIsAnErrorAndIsLeftAlone(String command) throws IOException {
        String[] words = command.split(" ");
        Object[] arguments = Stream.concat(
                        Stream.of(words[0], file), Stream.of(words).skip(1))
                .toArray();

        assertThat(Cli.run(arguments).failed()).contains(file.toString());
        assertThat(folder).isEmptyDirectory();

        Files.writeString(file, "not a map");
        assertThat(Cli.run(arguments).failed()).contains(file.toString());
        assertThat(file).hasContent("not a map");
    }

    @Test
    void damageIsFoundByVerifyAndNeverPrintedByGet() throws IOException {
        Cli.run("put", file, "a", "a value to find").succeeded();
        assertThat(Cli.run("verify", file).succeeded()).contains("sound", "1 entry");

        Damage.flipByteOf(file, "a value to find");

        Cli verify = Cli.run("verify", file);
        assertThat(verify.exit()).isOne();
        assertThat(verify.out()).contains("damaged");
        Cli get = Cli.run("get", file, "a");
        assertThat(get.out()).isEmpty();
        assertThat(get.exit()).isNotZero();
    }

    @Test
    void compactWaitsForEveryoneToLeaveAndThenGivesSpaceBack() throws IOException {
        try (MirrorMap<Integer, String> map =
                MirrorMap.builder(Integer.class, String.class).open(file)) {
            for (int i = 0; i < 10_000; i++) {
                map.set(i, "v".repeat(1000));
            }
            map.keySet().removeIf(key -> key > 0);

            assertThat(Cli.run("compact", file).failed())
                    .contains("" + ProcessHandle.current().pid());
        }
        long before = Files.size(file);

        assertThat(Cli.run("compact", file).succeeded()).contains("freed");

        assertThat(Files.size(file)).isLessThan(before / 2);
        assertThat(Cli.run("get", file, 0).out()).isEqualTo("v".repeat(1000) + "\n");
    }

    @Test
    void backupCopiesAMapAndOverwritesNothing() {
        Path copy = folder.resolve("copy.mirror");
        Cli.run("put", file, "a", "first").succeeded();
        assertThat(Cli.run("backup", file, copy).succeeded()).contains("copied 1 entry");
        Cli.run("put", file, "a", "second").succeeded();

        assertThat(Cli.run("backup", file, copy).failed()).contains(copy.toString());
        assertThat(Cli.run("get", copy, "a").out()).isEqualTo("first\n");
    }

    @Test
    void statDescribesALiveMap() {
        try (MirrorMap<String, Long> map =
                MirrorMap.builder(String.class, Long.class).open(file)) {
            map.set("a", 1L);
            map.set("b", 2L);

            assertThat(Cli.run("stat", file).succeeded())
                    .containsPattern("entries +2")
                    .contains("string", "int64", "" + ProcessHandle.current().pid());
            assertThat(Cli.run("stat", file, "--json").succeeded())
                    .hasLineCount(1)
                    .contains("\"entries\":2,", "\"peers\":[]");
        }
    }
}

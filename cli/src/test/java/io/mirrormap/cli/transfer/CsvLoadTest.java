package io.mirrormap.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.mirrormap.MirrorMap;
import io.mirrormap.cli.Cli;
import io.mirrormap.cli.Samples.Quote;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvLoadTest {
    private static final Map<String, Double> RATES = Map.of("Zürich", 1.25, "€", 1234.5);
    private static final String CLEAN = "key,value\nZürich,1.25\n€,1234.5\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLEAN,
                "key,value\r\nZürich,1.25\r\n€,1234.5",
                "key,value\rZürich,1.25\r€,1234.5\r",
                "Key;Value\nZürich;1,25\n€;1.234,5\n",
                "sep=:\nkey:value\nZürich:1.25\n€:1234.5\n",
                "KEY\tVALUE\nZürich\t1.25\n€\t1\u00a0234.5\n",
                "value|key\n1.25|Zürich\n1'234.5|€\n",
                "\"key\",\"value\"\n\"Zürich\",\"1.25\"\n\"€\",\"1,234.50\"\n",
                "key, value\nZürich , 1.25\n \"€\", 1.2345E3\n",
                "\n,,\nkey,value,\n\nZürich,1.25,\n,,\n€,1234.5,\n\n",
                "Rates; value, as of today\n\nkey,value\nZürich,1.25\n€,1234.5\n",
                "city,value\nZürich,1.25\n€,1234.5\n"
            })
    void tablesAsSpreadsheetsSaveThemGiveTheSameMap(String table) {
        load(table, "--value-type", "Double").succeeded();

        assertThat(contents(Double.class)).isEqualTo(RATES);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-32LE,true", "UTF-16LE,false", "UTF-16BE,false"})
    void unicodeNeedsNoOption(Charset charset, boolean marked) {
        load(((marked ? "\ufeff" : "") + CLEAN).getBytes(charset), "--value-type", "Double")
                .succeeded();

        assertThat(contents(Double.class)).isEqualTo(RATES);
    }

    @Test
    void codePageIsNeverGuessed() {
        byte[] table = CLEAN.getBytes(Charset.forName("windows-1252"));

        assertThat(load(table, "--value-type", "Double").failed()).contains(":2: ", "--encoding", "Nothing was loaded");
        assertThat(map()).doesNotExist();

        load(table, "--value-type", "Double", "--encoding", "windows-1252").succeeded();
        assertThat(contents(Double.class)).isEqualTo(RATES);
    }

    static Stream<Arguments> doubtfulTables() {
        return Stream.of(
                arguments("String", "a,1\nb,2\n", "--no-header"),
                arguments("record(venue:string,price:float64)", "Key,Price\na,1\n", "which lacks venue)"),
                arguments("String", "key,value,Value\na,1,2\n", "two columns are headed"),
                arguments("String", "key,value\na,1,5\n", ":2: cell 3, \"5\", belongs to no column"),
                arguments("String", "key,value\na\n", ":2: the row \"a\" has 1 cell and needs 2"),
                arguments("String", "key,value\n,1\n", ":2: the key is empty"),
                arguments("String", "key,value\na ,1\n", "--spaces"),
                arguments("String", "key,value\na,1\nkey,value\n", ":3: this row repeats the header"),
                arguments("String", "key,value\na,\"1\n2\"\nb,\"open\nc,3\n", ":4: a quoted cell is not closed"),
                arguments("String", "PK\3\4", "save the sheet as CSV"),
                arguments("Double", "key;value\na;1.234\n", "--decimal"),
                arguments("Double", "key,value\na,\"1,234\"\n", "--decimal"),
                arguments("Double", "key;value\na;1,5\nb;2.5\n", ":3: column value: \"2.5\" is not a number with"),
                arguments("Double", "key,value\na,\n", "the cell is empty"),
                arguments("Double", "key,value\na,12%\n", "not a value of type float64"),
                arguments("Long", "key,value\na,1.23457E+11\n", "dropped digits"),
                arguments("Long", "key,value\na,1.000\n", "--decimal"),
                arguments("Long", "key,value\na,1.5\n", "whole number"),
                arguments("LocalDate", "key,value\na,01/02/2024\n", "ISO 8601"));
    }

    @ParameterizedTest
    @MethodSource("doubtfulTables")
    void doubtfulTableIsRefusedWithTheCause(String type, String table, String cause) {
        assertThat(load(table, "--value-type", type).failed()).contains(cause);
    }

    @Test
    void optionsSettleWhatTheFileLeavesOpen() {
        load("a ;1.234\nb;2,000\n", "--value-type", "Long", "--no-header", "--decimal", "comma", "--spaces", "trim")
                .succeeded();

        assertThat(contents(Long.class)).isEqualTo(Map.of("a", 1234L, "b", 2L));
    }

    @Test
    void textStaysAsItIsWritten() {
        load("key,value\n007,1.50\nTRUE,\"a,\"\"b\"\"\r\nc\"\nempty,\n").succeeded();

        assertThat(contents(String.class)).isEqualTo(Map.of("007", "1.50", "TRUE", "a,\"b\"\r\nc", "empty", ""));
    }

    @Test
    void whatIsNotLoadedIsNamed() {
        Cli run = load("Rates\nPair,Note,Rate\na,old,1\n", "--key-column", "pair", "--value-column", "rate");

        assertThat(run.err()).contains("above it is not loaded: \"Rates\"", "columns are not loaded: Note");
        assertThat(contents(String.class)).isEqualTo(Map.of("a", "1"));
    }

    @Test
    void columnsFillTheFieldsOfARecord() {
        MirrorMap.builder(String.class, Quote.class).open(map()).close();

        load("Price,Pair,Venue\n1.5,EUR/USD,LXN\n2,GBP/USD,\n").succeeded();

        assertThat(contents(Quote.class))
                .isEqualTo(Map.of("EUR/USD", new Quote("LXN", 1.5), "GBP/USD", new Quote(null, 2)));
    }

    @Test
    void lastRowThatLooksLikeASumIsLoadedWithARemark() {
        assertThat(load("key,value\nsum,1\na,2\n").err()).isEmpty();
        assertThat(load("key,value\na,2\nTotal,2\n\n").err())
                .contains("the last row, \"Total\", is taken for an entry");

        assertThat(contents(String.class)).containsOnlyKeys("sum", "a", "Total");
    }

    @Test
    void timesMayHaveASpaceForTheT() {
        load("key,value,expires\na,2026-03-04 05:06:07,2190-01-31 12:00:00+01:00\n", "--value-type", "LocalDateTime")
                .succeeded();

        assertThat(Cli.run("dump", map()).out())
                .contains("\"value\":\"2026-03-04T05:06:07\",\"expires\":\"2190-01-31T11:00:00Z\"");
    }

    @Test
    void keyColumnHeadedExpiresIsNoExpiry() {
        load("expires,value\n2001-01-01T00:00:00Z,1\n", "--key-column", "expires")
                .succeeded();

        assertThat(contents(String.class)).isEqualTo(Map.of("2001-01-01T00:00:00Z", "1"));
    }

    private Cli load(String table, String... options) {
        return load(table.getBytes(UTF_8), options);
    }

    private Cli load(byte[] table, String... options) {
        return Cli.runWithInput(
                table,
                Stream.concat(Stream.of("load", map()), Stream.of(options)).toArray());
    }

    private Path map() {
        return folder.resolve("rates.mirror");
    }

    private <V> Map<String, V> contents(Class<V> type) {
        try (MirrorMap<String, V> map = MirrorMap.builder(String.class, type).open(map())) {
            return new HashMap<>(map);
        }
    }
}

package io.mirrormap.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MainTest {
    private final StringWriter printed = new StringWriter();

    @TempDir
    Path files;

    @TempDir
    Path results;

    @Test
    void measuresTheChosenRowsAndLeavesOnlyItsReport() throws IOException {
        int status = run(
                "--smoke",
                "--dir",
                files.toString(),
                "--out",
                results.toString(),
                "--without",
                "LMDB|HASH_MAP",
                "get/long/10k/1t",
                "disk");

        assertThat(status).as(printed.toString()).isZero();
        assertThat(printed.toString())
                .containsPattern("get/long/10k/1t .*× .*(met|missed) ?.*Chronicle Map")
                .contains("0 not measured");
        assertThat(Files.readString(results.resolve("tables.md"))).contains("| get, long to long", "| disk, ");
        assertThat(results.resolve("chart.svg")).isNotEmptyFile();
        assertThat(files).isEmptyDirectory();
    }

    @Test
    void aFailedMeasurementIsNamedAndFailsTheCommand() {
        int status = run("--smoke", "--dir", files.toString(), "--out", results.toString(), "--jvm=-Xss1", "disk");

        assertThat(status).isEqualTo(1);
        assertThat(printed.toString()).contains("0 met, 0 missed, 1 not measured", "Failed: see ");
    }

    @Test
    void rowsAreChosenByPrefixAndWildcard() {
        run("--list", "tail", "put/*/1m/2t");

        assertThat(printed.toString().lines().map(line -> line.split(" ")[0]))
                .containsExactly("put/long/1m/2t", "put/text/1m/2t", "tail/get", "tail/put");
    }

    @Test
    void everyRowOfTheQuickFormExists() {
        assertThat(run("--list", "--quick")).as(printed.toString()).isZero();
        assertThat(printed.toString()).contains("get/mean", "put/mean").doesNotContain("peers/128");
    }

    @Test
    void anUnknownRowIsRefused() {
        assertThat(run("gets")).isEqualTo(2);
        assertThat(printed.toString()).startsWith("No row matches 'gets'");
    }

    private int run(String... arguments) {
        PrintWriter writer = new PrintWriter(printed, true);
        return Main.commandLine().setOut(writer).setErr(writer).execute(arguments);
    }
}

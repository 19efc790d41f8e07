package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.code_intelligence.jazzer.Jazzer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Replays what Jazzer has found, and as a soak lets it search on. It runs in a child, as it rewrites classes. */
class FuzzTest {
    @TempDir
    Path folder;

    @ParameterizedTest(name = "{1}")
    @CsvFileSource(resources = "fuzz-findings.csv")
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void anInputThatOnceFailedIsNowRefusedOrHandled(String target, String fault, String hex) {
        try (FuzzTargets targets = new FuzzTargets(folder)) {
            assertThatCode(() -> targets.run(target, HexFormat.of().parseHex(hex)))
                    .as(fault)
                    .doesNotThrowAnyException();
        }
    }

    @Tag("soak")
    @ParameterizedTest
    @ValueSource(strings = {"header", "entry", "file"})
    void jazzerFindsNothing(String target) throws Exception {
        Path corpus = Files.createDirectory(folder.resolve("corpus"));
        List<byte[]> seeds = FuzzTargets.seedsOf(target);
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(corpus.resolve("seed-" + i), seeds.get(i));
        }
        try (Jvm jazzer = new Jvm(
                List.of(),
                List.of("-Xmx512m"),
                Jazzer.class,
                "--target_class=" + FuzzTargets.class.getName(),
                "--target_args=" + target + " " + folder,
                "--instrumentation_includes=io.mirrormap.file.**:io.mirrormap.store.**",
                "--reproducer_path=" + folder,
                "-artifact_prefix=" + folder + "/",
                "-max_total_time=" + Integer.getInteger("fuzz.seconds", 60),
                "-timeout=60",
                corpus)) {
            assertThat(jazzer.exitCode()).as(jazzer::output).isZero();
        }
    }
}

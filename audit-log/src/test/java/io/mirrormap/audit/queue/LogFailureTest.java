package io.mirrormap.audit.queue;

import static io.mirrormap.audit.queue.TestLog.config;
import static io.mirrormap.audit.queue.TestLog.tail;
import static io.mirrormap.audit.queue.TestLog.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.mirrormap.audit.queue.TestLog.Document;
import io.mirrormap.replication.config.MapConfig.OnLogFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFailureTest {
    private static final Duration SHORT_STALL = Duration.ofMillis(500);

    @TempDir
    Path folder;

    @Test
    void byDefaultNothingIsReleasedUntilTheLogCanBeWritten() throws IOException {
        Path blocked = Files.createFile(folder.resolve("log"));
        try (TestLog test = new TestLog(config(blocked).build())) {
            int batches = 0;
            long ticket = 0;
            for (; test.log.hasRoom(); batches++) {
                ticket = test.offer(new byte[100_000]);
            }
            assertThat(test.log.logged()).isZero();
            assertThat(test.log.problem()).contains("\"fx\"", blocked.toString(), "sending is paused");

            Files.delete(blocked);
            test.awaitLogged(ticket);
            until(() -> test.log.problem().isEmpty());
            assertThat(tail(blocked)).hasSize(batches).allMatch(document -> document.entry().length == 100_000);
        }
    }

    @Test
    void underContinueSendingGoesOnAndTheGapIsRecorded() throws IOException {
        Path blocked = Files.createFile(folder.resolve("log"));
        try (TestLog test =
                new TestLog(config(blocked).onLogFailure(OnLogFailure.CONTINUE).build())) {
            for (int batch = 0; batch < 50; batch++) {
                assertThat(test.offer(new byte[100_000], new byte[100_000])).isLessThanOrEqualTo(test.log.logged());
            }
            assertThat(test.log.problem()).contains("100 events are missing");

            Files.delete(blocked);
            until(() -> test.log.problem().isEmpty());
            test.send(new byte[1]);
            assertThat(tail(blocked)).extracting(Document::missingEvents).containsExactly(100L, 0L);
        }
    }

    @Test
    void aStalledLogHoldsBackTicketsButNeverItsCaller() {
        try (TestLog test = new TestLog(config(folder).build(), 1, SHORT_STALL)) {
            long ticket;
            synchronized (test.journal) {
                ticket = test.offer(new byte[1]);
                until(() -> test.log.problem().contains("a write has taken over 500 ms"));
                assertThat(test.log.logged()).isLessThan(ticket);
            }
            test.awaitLogged(ticket);
            until(() -> test.log.problem().isEmpty());
        }
    }

    @Test
    void underContinueAStallBecomesAGapAfterTheEventsThatWereTaken() {
        try (TestLog test =
                new TestLog(config(folder).onLogFailure(OnLogFailure.CONTINUE).build(), 1, SHORT_STALL)) {
            synchronized (test.journal) {
                test.send(new byte[1]);
                test.send(new byte[1], new byte[1]);
            }
            until(() -> test.log.problem().isEmpty());
        }

        assertThat(tail(folder)).extracting(Document::missingEvents).containsExactly(0L, 2L);
    }

    @Test
    void aFullDiskPausesTheLogAndNeitherCrashesTheJvmNorLosesAnEvent() throws Exception {
        Path disk = Files.createDirectory(folder.resolve("disk"));
        List<String> onSmallDisk = List.of(
                "unshare",
                "-Urm",
                "sh",
                "-c",
                "mount -t tmpfs -o size=12m none \"$0\" && exec \"$@\"",
                disk.toString());
        assumeTrue(works(onSmallDisk), "this machine does not let a user mount a tmpfs in a namespace");

        try (ChildJvm child =
                ChildJvm.start(folder, onSmallDisk, ChildJvm.chronicleFlags(), FillsTheDisk.class, disk)) {
            assertThat(child.finish(0)).contains("No space left on device", "all logged in order");
        }
    }

    private static boolean works(List<String> launcher) throws InterruptedException {
        ProcessBuilder probe = new ProcessBuilder(launcher.toArray(String[]::new));
        probe.command().add("true");
        try {
            return probe.start().waitFor() == 0;
        } catch (IOException noUnshare) {
            return false;
        }
    }

    static final class FillsTheDisk {
        public static void main(String[] arguments) throws IOException {
            Path log = Path.of(arguments[0], "log");
            Path ballast = Files.write(Path.of(arguments[0], "ballast"), new byte[8 << 20]);
            int events = 0;
            try (TestLog test = new TestLog(config(log).build())) {
                long ticket = 0;
                while (test.log.problem().isEmpty()) {
                    byte[] entry = new byte[50_000];
                    entry[0] = (byte) events++;
                    long offered = test.offer(entry);
                    until(() ->
                            test.log.logged() >= offered || !test.log.problem().isEmpty());
                    ticket = offered;
                }
                System.out.println(test.log.problem());
                Files.delete(ballast);
                test.awaitLogged(ticket);
            }
            assertThat(tail(log))
                    .extracting(document -> Byte.toUnsignedInt(document.entry()[0]))
                    .containsExactlyElementsOf(
                            IntStream.range(0, events).boxed().toList());
            System.out.println("all logged in order");
        }
    }
}

package io.mirrormap.audit.queue;

import static io.mirrormap.audit.queue.TestLog.config;
import static io.mirrormap.audit.queue.TestLog.files;
import static io.mirrormap.audit.queue.TestLog.tail;
import static io.mirrormap.audit.queue.TestLog.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.mirrormap.audit.queue.TestLog.Document;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.SendReason;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.openhft.chronicle.queue.ChronicleQueue;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.main.DumpMain;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class QueueFilesTest {
    private static final Duration MINUTE = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    @Test
    void everyByteOfEveryEventIsLoggedOnceAndInOrder() {
        Random random = new Random(1);
        List<byte[]> sent = new ArrayList<>();
        try (TestLog test = new TestLog(config(folder).build())) {
            long ticket = 0;
            // Several times round the ring, and past the end of the file's first mapping.
            for (int batch = 0; batch < 200; batch++) {
                byte[][] entries = new byte[batch % 2 == 0 ? 1 : 100][];
                for (int i = 0; i < entries.length; i++) {
                    entries[i] = new byte[16 + random.nextInt(entries.length == 1 ? 500_000 : 300)];
                    random.nextBytes(entries[i]);
                    sent.add(entries[i]);
                }
                ticket = test.offer(entries);
            }
            test.awaitLogged(ticket);

            assertThat(tail(folder)).extracting(Document::entry).containsExactlyElementsOf(sent);
            assertThat(test.wakes).hasPositiveValue();
        }
    }

    @Test
    void chroniclesDumpToolShowsTheFields() {
        try (TestLog test = new TestLog(config(folder).build())) {
            test.log.append(255, SendReason.FIRST_COPY, 42, new byte[] {9, 'a', 'b', 'c', 9}, 1, 3);
            test.awaitLogged(test.log.commit());
        }
        ByteArrayOutputStream dump = new ByteArrayOutputStream();
        DumpMain.dump(folder.toFile(), new PrintStream(dump, true, UTF_8), Long.MAX_VALUE);

        assertThat(dump.toString(UTF_8)).contains("""
                        targetHostId: 255
                        replicatedEntry: abc
                        map: fx
                        hostId: 1
                        timeMicros: 42
                        reason: first-copy
                        """);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aRolledFileIsClosedEvenIfNothingMoreIsSent() throws IOException {
        String first = folder.resolve("20200101-0000.cq4").toString();
        try (TestLog test = new TestLog(config(folder).build())) {
            test.send(new byte[] {1});
            assertThat(openFiles()).contains(first);

            test.advance(MINUTE);
            until(() -> !openFiles().contains(first));
            test.send(new byte[] {2});
            assertThat(openFiles()).doesNotContain(first);
        }
        assertThat(openFiles()).doesNotContain(folder.toString());
        assertThat(files(folder)).containsExactly("20200101-0000.cq4", "20200101-0001.cq4");
    }

    @Test
    void aClockThatGoesBackLosesNothing() {
        try (TestLog test = new TestLog(config(folder).build())) {
            test.send(new byte[] {1});
            test.advance(MINUTE);
            test.send(new byte[] {2});
            test.advance(MINUTE.negated());
            test.send(new byte[] {3});
        }
        try (TestLog restartedAtTheStart = new TestLog(config(folder).build())) {
            restartedAtTheStart.send(new byte[] {4});
        }

        assertThat(tail(folder))
                .extracting(document -> (int) document.entry()[0])
                .containsExactly(1, 2, 3, 4);
    }

    @Test
    void aFileIsDeletedOnceAllOfItIsOlderThanTheRetentionAge() throws IOException {
        try (TestLog test = new TestLog(
                config(folder).logRetentionAge(Duration.ofSeconds(90)).build())) {
            for (byte minute = 0; minute < 5; minute++) {
                test.send(new byte[] {minute});
                test.advance(minute < 4 ? MINUTE : Duration.ZERO);
            }
            assertThat(tail(folder))
                    .extracting(document -> (int) document.entry()[0])
                    .containsExactly(2, 3, 4);

            test.advance(Duration.ofHours(1));
            until(() -> files(folder).isEmpty());
            test.send(new byte[] {5});
            assertThat(tail(folder)).hasSize(1);
        }
    }

    @Test
    void theOldestFilesAreDeletedToStayUnderTheRetentionSize() throws IOException {
        try (TestLog test =
                new TestLog(config(folder).logRetentionSize(1_000_000).build())) {
            for (int minute = 0; minute < 5; minute++) {
                test.advance(MINUTE);
                test.send(new byte[400_000]);
            }
            assertThat(files(folder)).containsExactly("20200101-0003.cq4", "20200101-0004.cq4", "20200101-0005.cq4");

            test.send(new byte[400_000]);
            test.send(new byte[400_000]);
            test.advance(Duration.ofSeconds(30));
            test.send(new byte[1]);
            assertThat(files(folder))
                    .as("the current file stays, however large")
                    .containsExactly("20200101-0005.cq4");
        }
    }

    @Test
    void aWriterThatDiedInsideADocumentDoesNotHoldUpTheNext() {
        try (TestLog test = new TestLog(config(folder).build())) {
            test.send(new byte[] {1});
        }
        // The lock that this leaves names a live process, as it does when a container restarts as process 1.
        try (ChronicleQueue queue = ChronicleQueue.singleBuilder(folder)
                        .timeProvider(TestLog.START::toEpochMilli)
                        .build();
                ExcerptAppender appender = queue.createAppender()) {
            appender.writingDocument().wire().write("targetHostId").text("half written ".repeat(100));
        }

        try (TestLog test = new TestLog(config(folder).build())) {
            test.send(new byte[] {2});
        }
        assertThat(tail(folder))
                .extracting(document -> (int) document.entry()[0])
                .containsExactly(1, 2);
    }

    @Test
    void aLogThatIsDeletedWhileOpenStartsAgain() throws IOException {
        Path log = folder.resolve("log");
        try (TestLog test = new TestLog(config(log).build())) {
            test.send(new byte[] {1});
            Files.move(log, folder.resolve("elsewhere"));
            test.send(new byte[] {2});
        }

        assertThat(tail(log)).extracting(document -> (int) document.entry()[0]).containsExactly(2);
        assertThat(Files.getPosixFilePermissions(log)).isEqualTo(PosixFilePermissions.fromString("rwx------"));
    }

    @Test
    void mapsShareAFolderIfTheyAgreeOnItsSettings() {
        try (TestLog fx = new TestLog(config("fx", folder).build())) {
            try (TestLog rates = new TestLog(config("rates", folder).build())) {
                fx.send(new byte[] {1});
                rates.send(new byte[] {2});
            }
            fx.send(new byte[] {3});

            MapConfig hourly = config("other", folder)
                    .logRollCycle(MapConfig.LogRollCycle.HOURLY)
                    .build();
            assertThatThrownBy(() -> new TestLog(hourly)).hasMessageContaining("its own mapLogDirectory");
            assertThatThrownBy(() -> new TestLog(config(folder).build(), 2, MINUTE))
                    .hasMessageContaining("$hostId");
        }

        assertThat(tail(folder))
                .extracting(Document::map, document -> (int) document.entry()[0])
                .containsExactly(tuple("fx", 1), tuple("rates", 2), tuple("fx", 3));
    }

    private static String openFiles() throws IOException {
        StringBuilder open = new StringBuilder(Files.readString(Path.of("/proc/self/maps")));
        try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
            for (Path descriptor : descriptors.toList()) {
                try {
                    open.append(Files.readSymbolicLink(descriptor)).append('\n');
                } catch (NoSuchFileException closedMeanwhile) {
                    // Then it is not open.
                }
            }
        }
        return open.toString();
    }
}

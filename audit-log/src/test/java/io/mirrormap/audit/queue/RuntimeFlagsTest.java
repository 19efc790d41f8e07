package io.mirrormap.audit.queue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.mirrormap.replication.spi.AuditLogProvider;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceLoader;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RuntimeFlagsTest {
    @Test
    void aJvmWithoutTheFlagsIsToldExactlyWhichToAdd(@TempDir Path folder) throws Exception {
        String refusal;
        try (ChildJvm child = ChildJvm.start(folder, List.of(), List.of(), LogsOneEvent.class, folder)) {
            refusal = child.finish(1);
        }
        List<String> flags = Pattern.compile("--\\S+")
                .matcher(refusal)
                .results()
                .map(MatchResult::group)
                .toList();

        assertThat(flags).contains("--add-opens=java.base/sun.nio.ch=ALL-UNNAMED");
        try (ChildJvm child = ChildJvm.start(folder, List.of(), flags, LogsOneEvent.class, folder)) {
            assertThat(child.finish(0)).contains("analytics off: true");
        }
        assertThat(TestLog.tail(folder)).hasSize(1);
    }

    @Test
    void chroniclesAnalyticsAreNotOnTheClassPath() {
        assertThatExceptionOfType(ClassNotFoundException.class)
                .isThrownBy(() -> Class.forName("net.openhft.chronicle.analytics.Analytics"));
    }

    static final class LogsOneEvent {
        public static void main(String[] arguments) {
            ServiceLoader.load(AuditLogProvider.class).findFirst().orElseThrow().checkRuntime();
            try (TestLog test =
                    new TestLog(TestLog.config(Path.of(arguments[0])).build())) {
                test.send(new byte[1]);
            }
            System.out.println("analytics off: " + System.getProperty("chronicle.analytics.disable"));
        }
    }
}

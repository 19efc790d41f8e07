package io.mirrormap.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressTest {
    private final AtomicLong clockNs = new AtomicLong();

    @Test
    void barIsDrawnWhileWorkGoesOnAndWipedAtTheEnd() {
        StringWriter screen = new StringWriter();
        try (Progress progress = new Progress(new PrintWriter(screen), "loading", 200, clockNs::get)) {
            clockNs.set(3_000_000_000L);
            progress.update(50);

            await().until(() -> screen.toString().contains("loading  [######..................] 25%  3 s"));
        }
        assertThat(screen.toString()).endsWith("\r\033[K");
    }

    @Test
    void unknownTotalShowsTheCount() {
        try (Progress progress = new Progress(null, "loading", 0, clockNs::get)) {
            progress.update(12_345);

            assertThat(progress.line()).isEqualTo("loading  12,345  0 s");
        }
    }
}

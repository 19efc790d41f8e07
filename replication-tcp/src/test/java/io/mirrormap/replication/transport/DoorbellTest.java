package io.mirrormap.replication.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.channels.Selector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class DoorbellTest {
    @Test
    void aRingJustBeforeSleepKeepsTheThreadAwakeForOneCycle() throws IOException {
        try (Selector selector = Selector.open()) {
            Doorbell doorbell = new Doorbell(selector);
            doorbell.answer();

            doorbell.ring();

            assertThat(doorbell.trySleep()).isFalse();
            doorbell.answer();
            assertThat(doorbell.trySleep()).isTrue();
        }
    }

    @Test
    void aRingAfterTheDecisionToSleepEndsTheSelect() throws IOException {
        try (Selector selector = Selector.open()) {
            Doorbell doorbell = new Doorbell(selector);
            doorbell.answer();
            assertThat(doorbell.trySleep()).isTrue();

            doorbell.ring();

            assertThat(selector.select()).isZero();
        }
    }
}

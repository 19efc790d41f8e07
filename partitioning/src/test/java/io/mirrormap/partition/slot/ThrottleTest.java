package io.mirrormap.partition.slot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.data.Percentage.withPercentage;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ThrottleTest {
    @Test
    void onASlowLinkChunksWaitForAcknowledgementsSoThatHeartbeatsGetThrough() {
        Throttle throttle = new Throttle(0);
        throttle.sent(256 << 10, 1);
        assertThat(throttle.maySend(2)).isFalse();

        throttle.settled(256 << 10);
        assertThat(throttle.takeFreedTurn()).isTrue();
        assertThat(throttle.maySend(2)).isTrue();
    }

    @Test
    void chunksThatAreLookedAtEveryTickKeepToTheRate() {
        Throttle throttle = new Throttle(1_000_000);
        long bytes = 0;
        for (long ms = 1000; ms < 11_000; ms += 50) {
            long nowNs = TimeUnit.MILLISECONDS.toNanos(ms);
            for (; throttle.maySend(nowNs); bytes += 7000) {
                throttle.sent(7000, nowNs);
                throttle.settled(7000);
            }
        }
        assertThat(bytes).isCloseTo(10_000_000, withPercentage(2));
    }
}

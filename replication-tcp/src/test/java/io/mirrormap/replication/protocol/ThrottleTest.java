package io.mirrormap.replication.protocol;

import static io.mirrormap.replication.protocol.SimClock.MILLISECOND;
import static io.mirrormap.replication.protocol.SimClock.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ThrottleTest extends Scenario {
    @ParameterizedTest
    @ValueSource(longs = {2000, 100_000, 1_000_000})
    void linkStaysWithinATenthOfItsCapInEverySecond(long cap) {
        tune(settings -> settings.peerBytesPerSecond(cap));
        cluster.startAll();
        fill(one, (int) (cap / 15));
        clock.run(SECOND);

        for (int second = 0; second < 5; second++) {
            long before = network.bytesSent(one, two);
            clock.run(SECOND);
            assertThat(network.bytesSent(one, two) - before).isBetween(cap * 9 / 10, cap * 11 / 10);
        }
    }

    @Test
    void idleTimeEarnsNoBurstBeyondATenth() {
        tune(settings -> settings.peerBytesPerSecond(100_000));
        cluster.startAll();
        clock.run(30 * SECOND);
        long before = network.bytesSent(one, two);
        one.put("large", "x".repeat(1_000_000));
        clock.run(SECOND);

        assertThat(network.bytesSent(one, two) - before).isBetween(90_000L, 110_000L);
    }

    @Test
    void nodeCapIsSharedEvenlyAmongPeers() {
        tune(settings -> settings.nodeBytesPerSecond(200_000));
        cluster.startAll();
        fill(one, 10_000);
        clock.run(5 * SECOND);

        assertThat(network.bytesSent(one, two)).isBetween(450_000L, 550_000L);
        assertThat(network.bytesSent(one, three)).isBetween(450_000L, 550_000L);
    }

    @Test
    void hotKeyCostsOneEntryPerInterval() {
        tune(settings -> settings.minSendInterval(Duration.ofMillis(100)));
        cluster.startAll();
        for (int i = 0; i < 2000; i++) {
            one.put("hot", Integer.toString(i));
            clock.run(MILLISECOND);
        }
        cluster.settle();

        assertThat(one.map.count(2, Counter.SENT)).isBetween(20L, 22L);
        assertThat(two.get("hot")).isEqualTo("1999");
    }
}

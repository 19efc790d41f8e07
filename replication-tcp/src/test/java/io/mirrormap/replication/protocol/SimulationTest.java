package io.mirrormap.replication.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs seeds of the {@link Simulation}. {@code -Dsim.seed=N} replays one, and {@code -Dsim.log=true} adds the hosts'
 * logs. The soak takes {@code -Dsim.from} and {@code -Dsim.count}.
 */
class SimulationTest {
    private static final long SEEDS = 200;

    @Test
    void hostsConvergeOnTheRightEntriesThroughEveryFault() {
        Long seed = Long.getLong("sim.seed");
        assertAllPass(seed == null ? 0 : seed, seed == null ? SEEDS : 1);
    }

    @Test
    @Tag("soak")
    void hostsConvergeInTwentyThousandSeeds() {
        assertAllPass(Long.getLong("sim.from", 0), Long.getLong("sim.count", 20_000));
    }

    /**
     * In 18877 a host returns from retirement while the writer of a key is down. In 1463 a third host rewrites a key
     * during a first copy.
     */
    @ParameterizedTest
    @ValueSource(longs = {18877, 1463})
    void seedThatOnceFoundAFaultPasses(long seed) {
        assertAllPass(seed, 1);
    }

    @Test
    void seedReplaysEventForEvent() {
        for (long seed = 0; seed < 10; seed++) {
            assertThat(Simulation.run(seed)).isEqualTo(Simulation.run(seed));
        }
    }

    @ParameterizedTest
    @EnumSource(Safeguard.class)
    void simulationFailsWithoutEachSafeguard(Safeguard safeguard) {
        assertThatThrownBy(() -> LongStream.range(0, 5 * SEEDS).forEach(seed -> Simulation.run(seed, safeguard)))
                .isInstanceOf(AssertionError.class)
                .hasMessageFindingMatch(
                        switch (safeguard) {
                            case CONFIRMATION, STALE_FILE -> "back from the dead|wrong write won";
                            case DIGESTS -> "never happens that the hosts converge";
                            case INCARNATION, ROLLBACK -> "calls host . live|back from the dead|a write was lost";
                        });
    }

    private static void assertAllPass(long from, long count) {
        for (long seed = from; seed < from + count; seed++) {
            Simulation.run(seed);
        }
    }
}

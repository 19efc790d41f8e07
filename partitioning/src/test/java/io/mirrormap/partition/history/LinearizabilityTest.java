package io.mirrormap.partition.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.partition.history.Event.Kind;
import java.util.List;
import org.junit.jupiter.api.Test;

class LinearizabilityTest {
    @Test
    void overlappingOperationsMayTakeEffectInEitherOrder() {
        assertThat(violations(put(1, 2, 10, 40), put(2, 0, 20, 30), get(2, 25, 35), get(1, 50, 60)))
                .isEmpty();
    }

    @Test
    void aStaleReadIsFound() {
        Event stale = get(1, 50, 60);
        assertThat(violations(put(1, 0, 10, 20), put(2, 1, 30, 40), stale)).containsExactly(stale);
    }

    @Test
    void aLostWriteIsFound() {
        assertThat(violations(put(1, 0, 10, 20), get(0, 30, 40))).hasSize(1);
    }

    @Test
    void aWriteAppliedTwiceIsFound() {
        assertThat(violations(put(1, 0, 10, 100), put(2, 1, 20, 30), get(1, 40, 50)))
                .hasSize(1);
    }

    @Test
    void twoWinnersOfOneSwapAreFound() {
        Event one = new Event(Kind.SWAP, "k", 2, 1, 1, 30, 50);
        Event other = new Event(Kind.SWAP, "k", 3, 1, 1, 30, 50);
        assertThat(violations(put(1, 0, 10, 20), one, other)).hasSize(1);
    }

    @Test
    void anUnknownOutcomeMayTakeEffectLateOrNeverButNotComeAndGo() {
        Event unknown = put(1, 0, 10, Event.NEVER);
        assertThat(violations(unknown, get(0, 20, 30))).isEmpty();
        assertThat(violations(unknown, get(0, 20, 30), get(1, 40, 50))).isEmpty();
        assertThat(violations(unknown, get(1, 20, 30), get(0, 40, 50))).hasSize(1);
    }

    private static List<Event> violations(Event... events) {
        return Linearizability.violations(List.of(events));
    }

    private static Event put(long value, long old, long startNs, long endNs) {
        return new Event(Kind.PUT, "k", value, 0, old, startNs, endNs);
    }

    private static Event get(long result, long startNs, long endNs) {
        return new Event(Kind.GET, "k", 0, 0, result, startNs, endNs);
    }
}

package io.mirrormap.benchmarks.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ShapeTest {
    private static final int KEYS = 1000;

    @ParameterizedTest
    @EnumSource(Shape.class)
    void theKeysThatAreLoadedAreTheKeysThatAreCalledInAnotherOrder(Shape shape) {
        List<Object> loaded = IntStream.range(0, KEYS)
                .mapToObj(step -> shape.keyToLoad(step, KEYS))
                .toList();
        List<Object> called = List.of(shape.accessOrder(KEYS));

        assertThat(Set.copyOf(loaded)).hasSize(KEYS).isEqualTo(Set.copyOf(called));
        assertThat(called.subList(0, KEYS)).isNotEqualTo(loaded).isNotEqualTo(called.subList(KEYS, 2 * KEYS));
    }
}

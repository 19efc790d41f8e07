package io.mirrormap;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;

/** Lincheck runs the single-key operations on real threads, and judges them by {@link ConcurrentHashMap}. */
public class LinearizabilityTest {
    private static final MirrorMap<Integer, Integer> MAP =
            MirrorMap.builder(Integer.class, Integer.class).create();

    @Param(name = "key", gen = IntGen.class, conf = "1:2")
    @Param(name = "value", gen = IntGen.class, conf = "1:3")
    public static class Mirrored {
        private final Map<Integer, Integer> map = emptyMap();

        Map<Integer, Integer> emptyMap() {
            MAP.delete(1);
            MAP.delete(2);
            return MAP;
        }

        @Operation
        public Integer get(@Param(name = "key") int key) {
            return map.get(key);
        }

        @Operation
        public boolean containsKey(@Param(name = "key") int key) {
            return map.containsKey(key);
        }

        @Operation
        public Integer put(@Param(name = "key") int key, @Param(name = "value") int value) {
            return map.put(key, value);
        }

        @Operation
        public Integer putIfAbsent(@Param(name = "key") int key, @Param(name = "value") int value) {
            return map.putIfAbsent(key, value);
        }

        @Operation
        public Integer remove(@Param(name = "key") int key) {
            return map.remove(key);
        }

        @Operation
        public boolean removeIf(@Param(name = "key") int key, @Param(name = "value") int value) {
            return map.remove(key, value);
        }

        @Operation
        public Integer replace(@Param(name = "key") int key, @Param(name = "value") int value) {
            return map.replace(key, value);
        }

        @Operation
        public boolean replaceIf(
                @Param(name = "key") int key, @Param(name = "value") int old, @Param(name = "value") int value) {
            return map.replace(key, old, value);
        }

        @Operation
        public Integer computeIfAbsent(@Param(name = "key") int key, @Param(name = "value") int value) {
            return map.computeIfAbsent(key, any -> value);
        }

        @Operation
        public Integer compute(@Param(name = "key") int key) {
            return map.compute(
                    key, (any, old) -> old == null ? Integer.valueOf(1) : old > 2 ? null : Integer.valueOf(old + 1));
        }

        @Operation
        public Integer merge(@Param(name = "key") int key, @Param(name = "value") int value) {
            return map.merge(key, value, Integer::sum);
        }
    }

    public static class Reference extends Mirrored {
        @Override
        Map<Integer, Integer> emptyMap() {
            return new ConcurrentHashMap<>();
        }
    }

    @Test
    void singleKeyOperationsAreLinearizable() {
        new StressOptions()
                .iterations(30)
                .invocationsPerIteration(200)
                .threads(2)
                .actorsPerThread(4)
                .sequentialSpecification(Reference.class)
                .check(Mirrored.class);
    }
}

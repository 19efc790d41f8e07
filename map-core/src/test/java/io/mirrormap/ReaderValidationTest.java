package io.mirrormap;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codecs;
import io.mirrormap.file.Control;
import io.mirrormap.file.Heap;
import io.mirrormap.file.Words;
import io.mirrormap.map.MappedMap;
import io.mirrormap.store.Draft;
import io.mirrormap.store.Found;
import io.mirrormap.store.PrivateStores;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import io.mirrormap.store.Writer;
import java.util.List;
import java.util.stream.IntStream;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.junit.jupiter.api.Test;

/**
 * Lincheck's model checker stops a reader at each of its loads, while a writer frees the very block that it is reading
 * and fills it with another key's entry.
 */
public class ReaderValidationTest {
    /** Two keys of one segment, which share their free blocks. */
    private static final byte[][] KEYS = IntStream.range(0, 10_000)
            .mapToObj(i -> new byte[] {(byte) i, (byte) (i >> 8)})
            .filter(key -> Segments.of(key, 0, key.length) == 0)
            .limit(2)
            .toArray(byte[][]::new);

    private static MirrorMap<byte[], Long> last;

    public static class Reuse {
        private final MirrorMap<byte[], Long> map;

        public Reuse() {
            if (last != null) {
                last.close();
            }
            StoreOptions replayable =
                    new StoreOptions().housekeeping(false).clock(() -> 1).random(() -> 1);
            try (Store store = PrivateStores.create(replayable)) {
                map = MappedMap.over(store, Codecs.forKey(byte[].class), Codecs.of(Long.class));
            }
            last = map;
            map.set(KEYS[1], -1L);
            map.set(KEYS[0], 1L);
        }

        @Operation
        public Long get() {
            return map.get(KEYS[0]);
        }

        @Operation
        public void overwriteAndReuse() {
            map.set(KEYS[0], 2L);
            // A retired block's turn comes after eight writes.
            for (int i = 0; i < 8; i++) {
                map.set(KEYS[1], -2L);
            }
        }
    }

    public static class Register {
        private long value = 1;

        public Long get() {
            return value;
        }

        public void overwriteAndReuse() {
            value = 2;
        }
    }

    @Test
    void aReaderNeverReturnsWhatAReusedBlockHolds() throws NoSuchMethodException {
        new ModelCheckingOptions()
                .iterations(0)
                .invocationsPerIteration(100)
                .addCustomScenario(new ExecutionScenario(
                        List.of(),
                        List.of(List.of(actor("get")), List.of(actor("overwriteAndReuse"))),
                        List.of(),
                        null))
                // The checker does not know views of bytes, so each access to the file counts as one step.
                .addGuarantee(forClasses(Control.class.getName(), Heap.class.getName())
                        .allMethods()
                        .treatAsAtomic())
                .addGuarantee(forClasses(
                                Segments.class.getName(),
                                Draft.class.getName(),
                                ByteSource.class.getName(),
                                Found.class.getName(),
                                Words.class.getName(),
                                Writer.class.getName())
                        .allMethods()
                        .treatAsAtomic())
                .sequentialSpecification(Register.class)
                .check(Reuse.class);
    }

    private static Actor actor(String name) throws NoSuchMethodException {
        return new Actor(Reuse.class.getMethod(name), List.of());
    }
}

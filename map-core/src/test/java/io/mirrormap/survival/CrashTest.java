package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.MirrorMap;
import io.mirrormap.file.FileInternals;
import io.mirrormap.file.StoreHook;
import io.mirrormap.store.Segments;
import io.mirrormap.survival.CrashScene.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Stops a writer before each store of each kind of write, and has the file recovered and validated.
 *
 * <p>For a sibling, the writer's store throws, as does each later one. For a reopening, the hook copies the file as it
 * is at that instant, so that not even a {@code finally} block can tidy up.
 */
class CrashTest {
    /** Work on a whole file loops over every segment. The default run stops it at the ends of each loop only. */
    private static final int STORES_OF_A_LONG_SCENE = 150;

    @TempDir
    Path folder;

    private static final class Stopped extends Error {
        private static final long serialVersionUID = 1L;
    }

    /** The segments' sequences and the model before the write, for a consumer of the feed that had got that far. */
    private record Before(long[] sequences, Ledger ledger) {}

    static Stream<CrashScene> scenes() {
        return Stream.of(
                        CrashScene.localWrites(),
                        CrashScene.upkeep(),
                        CrashScene.remoteWrites(),
                        CrashScene.wholeFiles())
                .flatMap(List::stream);
    }

    static Stream<CrashScene> sharedScenes() {
        return scenes().filter(scene -> scene.kind() == Kind.SHARED);
    }

    @BeforeEach
    void silenceLog() {
        Rig.silenceLog(true);
    }

    @AfterEach
    void restoreLog() {
        Rig.silenceLog(false);
    }

    @ParameterizedTest
    @MethodSource("sharedScenes")
    void aSiblingCarriesOnWhereverAWriterStops(CrashScene scene) {
        SortedSet<Integer> stops = stopsOf(scene, true, Integer.MAX_VALUE);
        for (int stop : stops) {
            try (Rig writer = newRig();
                    Rig sibling = writer.heirAt(writer.path).open()) {
                Before before = prepare(scene, writer);
                assertThatThrownBy(() -> run(scene, writer, store -> {
                            if (store >= stop) {
                                throw new Stopped();
                            }
                        }))
                        .isInstanceOf(Stopped.class);
                sibling.clock.set(writer.clock.get());
                // The writer is only paused as yet. What a reader sees now must not be taken back by the recovery.
                sibling.ledger = writer.ledger.resolve(sibling.map::get);
                writer.close();
                assertRecovers(sibling, before, false);
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError(scene + ", stopped before store " + stop, e);
            }
        }
        System.out.println(scene + ": a sibling recovered from " + stops.size() + " stops");
    }

    @ParameterizedTest
    @MethodSource("scenes")
    void theNextOpenRecoversWhereverAWriterStops(CrashScene scene) throws IOException {
        reopenAt(scene, stopsOf(scene, false, STORES_OF_A_LONG_SCENE), false);
    }

    @Tag("soak")
    @ParameterizedTest
    @MethodSource("scenes")
    void theNextOpenRecoversFromEveryStoreOfEveryLoopAlsoAfterAReboot(CrashScene scene) throws IOException {
        SortedSet<Integer> stops = stopsOf(scene, false, Integer.MAX_VALUE);
        reopenAt(scene, stops, false);
        reopenAt(scene, stops, true);
    }

    private void reopenAt(CrashScene scene, Set<Integer> stops, boolean reboot) throws IOException {
        Path wreck = folder.resolve("wreck.mirror");
        Files.write(wreck, new byte[0]);
        try (Rig writer = newRig()) {
            Before before = prepare(scene, writer);
            IntConsumer recoverACopy = store -> {
                byte[] image = Images.of(writer.path);
                FileInternals.moveImage(image, writer.path, wreck);
                Images.restore(wreck, image);
                try (Rig heir = writer.heirAt(wreck)) {
                    heir.bootId = reboot ? -1 : heir.bootId;
                    // Compaction opens the file with the machine's own boot id.
                    boolean salvaged = reboot
                            || scene.kind() == Kind.SALVAGE
                            || scene.name().equals("compaction");
                    assertRecovers(heir.open(), before, salvaged);
                } catch (RuntimeException | AssertionError e) {
                    throw new AssertionError(scene + ", stopped before store " + store, e);
                }
            };
            int stores = run(scene, writer, store -> {
                if (stops.contains(store)) {
                    recoverACopy.accept(store);
                }
            });
            recoverACopy.accept(stores);
        }
        System.out.println(scene + ": the next open recovered from " + (stops.size() + 1) + " stops");
    }

    private static void assertRecovers(Rig heir, Before before, boolean maySalvage) {
        heir.ledger = heir.ledger.resolve(heir.map::get);
        Rig.assertSound(heir.store);
        heir.assertMatchesLedger();
        if (!maySalvage) {
            assertThat(heir.salvageId())
                    .as("a kill must not call for a salvage")
                    .isZero();
            assertThat(heir.store.damagedEntries()).isZero();
        }

        Set<Long> fed = heir.keysChangedAfter(before.sequences);
        for (long key : heir.ledger.keys()) {
            long version = heir.ledger.versionOf(key);
            if (version != before.ledger.versionOf(key) && (version != 0 || heir.store.hostId() != 0)) {
                assertThat(fed).as("the keys in the change feed").contains(key);
            }
        }

        // A block that recovery freed by mistake shows when it is used again.
        heir.store.updateSettings(settings -> settings.withCaps(0, 0, settings.whenFull()));
        for (int i = 0; i < 12; i++) {
            heir.put(CrashScene.KEYS[20 + i % 4], i == 5 ? 20_000 : 40 + i % 3 * 260);
        }
        heir.ledger.resolve(heir.map::get);
        heir.leave();
        assertThat(MirrorMap.verify(heir.path).problems()).isEmpty();
    }

    private Rig newRig() {
        Rig rig = new Rig(folder.resolve("crash.mirror"));
        Images.restore(rig.path, new byte[0]);
        rig.open();
        // Bystanders, in other segments.
        rig.put(-1, 40);
        rig.put(-2, 2000);
        return rig;
    }

    private static Before prepare(CrashScene scene, Rig rig) {
        scene.prepare().accept(rig);
        if (rig.ledger.keys().isEmpty()) {
            return new Before(new long[Segments.COUNT], rig.ledger);
        }
        return new Before(rig.sequences(), rig.ledger.copy());
    }

    /** Rehearses a scene, and returns each of its stores, or if there are more, the first and last of each call path. */
    private SortedSet<Integer> stopsOf(CrashScene scene, boolean withSibling, int most) {
        Map<String, List<Integer>> storesByPath = new HashMap<>();
        int stores;
        try (Rig writer = newRig();
                Rig sibling = writer.heirAt(writer.path)) {
            if (withSibling) {
                sibling.open();
            }
            scene.prepare().accept(writer);
            stores = run(
                    scene,
                    writer,
                    store -> storesByPath
                            .computeIfAbsent(callPath(), path -> new ArrayList<>())
                            .add(store));
        }
        assertThat(storesByPath.keySet()).anyMatch(path -> path.contains(scene.passesThrough()), scene.passesThrough());
        SortedSet<Integer> stops = new TreeSet<>();
        for (List<Integer> same : storesByPath.values()) {
            stops.addAll(stores <= most ? same : List.of(same.get(0), same.get(same.size() - 1)));
        }
        return stops;
    }

    private static String callPath() {
        return StackWalker.getInstance()
                .walk(frames -> frames.takeWhile(frame -> !frame.getMethodName().equals("run")
                                || !frame.getClassName().equals(CrashTest.class.getName()))
                        .map(frame -> frame.getClassName() + "." + frame.getMethodName() + ":" + frame.getLineNumber())
                        .collect(Collectors.joining(" ")));
    }

    /** Plays the write, passes on the number of each of its stores before it is made, and returns their count. */
    private static int run(CrashScene scene, Rig rig, IntConsumer beforeStore) {
        Thread writer = Thread.currentThread();
        int[] stores = {0};
        boolean[] inHook = {false};
        StoreHook.install(() -> {
            if (Thread.currentThread() == writer && !inHook[0]) {
                inHook[0] = true;
                try {
                    beforeStore.accept(stores[0]++);
                } finally {
                    inHook[0] = false;
                }
            }
        });
        try {
            scene.act().accept(rig);
        } finally {
            StoreHook.install(null);
        }
        return stores[0];
    }
}

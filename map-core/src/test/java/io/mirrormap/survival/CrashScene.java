package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.WhenFull;
import io.mirrormap.file.FileInternals;
import io.mirrormap.store.Draft;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.LargeEntry;
import io.mirrormap.store.Outcome;
import io.mirrormap.store.Replacements;
import io.mirrormap.store.StoreInternals;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * One kind of write: how the file is brought to its brink, and the write itself.
 *
 * @param passesThrough a method that must be on the stack at some store, so that the scene stays what its name says
 */
record CrashScene(String name, Kind kind, String passesThrough, Consumer<Rig> prepare, Consumer<Rig> act) {
    enum Kind {
        /** Another process can have the file open meanwhile. */
        SHARED,
        /** It happens only to a file that nobody else has open. */
        ALONE,
        /** As {@link #ALONE}, and the file is expected to be rebuilt from its entries. */
        SALVAGE
    }

    static final int SEGMENT = 5;
    static final long[] KEYS = Payloads.keysOf(SEGMENT, 0, 64);
    private static final int LARGE = 40_000;

    @Override
    public String toString() {
        return name;
    }

    static List<CrashScene> localWrites() {
        return List.of(
                shared("first entry of a segment", "Editor.resize", rig -> {}, rig -> rig.put(KEYS[0], 30)),
                shared("insert", "Editor.commit", fill(3, 40), rig -> rig.put(KEYS[3], 40)),
                shared("overwrite", "Editor.retire", fill(3, 40), rig -> rig.put(KEYS[1], 300)),
                shared("overwrite that reuses a block", "Blocks.exchange", rewrite(15), rig -> {
                    rig.put(KEYS[0], 40);
                    rig.put(KEYS[1], 40);
                }),
                shared("insert into a freed block", "Blocks.pop", fill(2, 40).andThen(CrashScene::outgrow), rig -> {
                    rig.put(KEYS[2], 40);
                    rig.remove(KEYS[1]);
                }),
                shared("remove", "Editor.erase", fill(3, 40), rig -> rig.remove(KEYS[1])),
                shared("tombstone", "Editor.recount", clustered(fill(3, 40)), rig -> rig.remove(KEYS[1])),
                shared("insert over a tombstone", "Editor.recount", clustered(removeAll(2, 40)), fill(1, 40)),
                shared("large values", "Blocks.allocatePages", fill(2, 40), rig -> {
                    rig.put(KEYS[0], 17_000);
                    rig.put(KEYS[0], LARGE);
                    rig.remove(KEYS[0]);
                }),
                shared("index resize", "Editor.copyRing", fill(12, 20), rig -> rig.put(KEYS[12], 20)),
                shared(
                        "index reserved",
                        "Editor.reserve",
                        fill(3, 20),
                        rig -> StoreInternals.reserve(rig.store, SEGMENT, 2000)),
                shared("growth", "Pages.grow", fill(1, 780_000), rig -> rig.put(KEYS[1], 60_000)),
                shared("eviction", "Caps.evictOne", fill(4, 40).andThen(CrashScene::capAtItsSize), rig -> {
                    rig.ledger.allowEviction();
                    rig.put(KEYS[4], 40);
                }));
    }

    static List<CrashScene> upkeep() {
        Consumer<Rig> housekeep = rig -> rig.store.housekeep();
        return List.of(
                shared(
                        "purge",
                        "Sweeper.purgeIfDue",
                        clustered(removeAll(3, 40)),
                        rig -> rig.replica.purge(SEGMENT, Long.MAX_VALUE)),
                shared("expiry", "Sweeper.reclaim", CrashScene::expireTwo, housekeep),
                shared("expiry that leaves tombstones", "Editor.store", clustered(CrashScene::expireTwo), housekeep),
                shared("merge of free blocks", "Blocks.merge", removeAll(10, 1500), housekeep),
                shared("dropped segment", "Sweeper.drop", fill(3, 40), CrashScene::dropSegment),
                shared(
                        "takeover of a segment",
                        "Rebuilder.takeOver",
                        CrashScene::leaveDeadLocks,
                        rig -> rig.put(KEYS[0], 40)),
                shared(
                        "takeover of the page lock",
                        "Pages.repair",
                        CrashScene::leaveDeadLocks,
                        rig -> rig.store.peer(3)),
                shared("description update", "Descriptions.write", fill(2, 40), rig -> {
                    capAtItsSize(rig);
                    rig.joinCluster();
                }));
    }

    static List<CrashScene> remoteWrites() {
        return List.of(
                shared("remote entries", "Merger.store", clustered(fill(2, 40)), rig -> {
                    receive(rig, KEYS[0], 100);
                    receive(rig, KEYS[2], 100);
                    receive(rig, KEYS[1], -1);
                }),
                shared(
                        "staged entry",
                        "LargeEntry.handToSegment",
                        clustered(fill(1, 17_000)),
                        rig -> receive(rig, KEYS[0], LARGE)),
                shared(
                        "staged entry given up",
                        "Pages.discard",
                        clustered(fill(1, 40)),
                        rig -> rig.replica
                                .stage(remoteEntry(rig, KEYS[1], 1, LARGE))
                                .abort()),
                shared(
                        "peer's table",
                        "Pages.peerTable",
                        clustered(fill(1, 40)),
                        rig -> rig.replica.peer(2).acknowledge(SEGMENT, 1)));
    }

    static List<CrashScene> wholeFiles() {
        Consumer<Rig> used = clustered(removeAll(2, 40))
                .andThen(rig -> rig.put(KEYS[2], LARGE))
                .andThen(rig -> rig.put(KEYS[3], 40))
                .andThen(rig -> rig.put(KEYS[3], 900))
                .andThen(rig -> rig.replica.peer(2));
        Consumer<Rig> losePower = rig -> {
            rig.close();
            rig.bootId++;
        };
        return List.of(
                new CrashScene("creation", Kind.ALONE, "Gate.make", CrashScene::empty, Rig::open),
                shared("opening", "Processes.attach", used.andThen(Rig::leave), Rig::open),
                shared("closing", "Processes.leaveSlot", used, Rig::leave),
                new CrashScene(
                        "opening after a kill",
                        Kind.ALONE,
                        "Rebuilder.takeOver",
                        rig -> {
                            leaveDeadLocks(rig);
                            rig.close();
                        },
                        Rig::open),
                new CrashScene("salvage", Kind.SALVAGE, "Salvager.index", used.andThen(losePower), Rig::open),
                new CrashScene(
                        "compaction",
                        Kind.ALONE,
                        "Copier.copyEntry",
                        used.andThen(Rig::leave),
                        rig -> Replacements.compact(rig.path, segments -> {})));
    }

    private static CrashScene shared(String name, String passesThrough, Consumer<Rig> prepare, Consumer<Rig> act) {
        return new CrashScene(name, Kind.SHARED, passesThrough, prepare, act);
    }

    private static Consumer<Rig> fill(int keys, int length) {
        return rig -> {
            for (int i = 0; i < keys; i++) {
                rig.put(KEYS[i], length);
            }
        };
    }

    /** Leaves the key's first block on a free list, and only blocks of another size retired. */
    private static void outgrow(Rig rig) {
        for (int i = 0; i < 10; i++) {
            rig.put(KEYS[0], 300);
        }
    }

    private static Consumer<Rig> rewrite(int times) {
        return fill(2, 40).andThen(rig -> {
            for (int i = 0; i < times; i++) {
                rig.put(KEYS[0], 40);
            }
        });
    }

    /** Leaves one key of the segment, beside the ones that it writes and removes. */
    private static Consumer<Rig> removeAll(int keys, int length) {
        return fill(keys + 1, length).andThen(rig -> {
            for (int i = 0; i < keys; i++) {
                rig.remove(KEYS[i]);
            }
        });
    }

    private static Consumer<Rig> clustered(Consumer<Rig> prepare) {
        Consumer<Rig> join = Rig::joinCluster;
        return join.andThen(prepare);
    }

    private static void capAtItsSize(Rig rig) {
        rig.store.updateSettings(settings -> settings.withCaps(rig.map.size(), 0, WhenFull.EVICT));
    }

    private static void expireTwo(Rig rig) {
        rig.put(KEYS[0], 40);
        rig.put(KEYS[1], 40, Duration.ofDays(1));
        for (int i = 2; i < 4; i++) {
            rig.put(KEYS[i], 40, Duration.ofSeconds(1));
            rig.ledger.begin(KEYS[i], 0);
        }
        rig.clock.addAndGet(2_000_000);
        rig.ledger.settle();
    }

    private static void dropSegment(Rig rig) {
        for (int i = 0; i < 3; i++) {
            rig.ledger.begin(KEYS[i], 0);
        }
        rig.store.locks().lock(SEGMENT);
        rig.replica.dropSegment(SEGMENT);
        rig.replica.unlock(SEGMENT);
        rig.ledger.settle();
    }

    /** Another process dies with the segment's lock and the page lock. */
    private static void leaveDeadLocks(Rig rig) {
        removeAll(2, 3000).accept(rig);
        try (Rig dead = rig.heirAt(rig.path).open()) {
            dead.store.locks().lock(SEGMENT);
            FileInternals.holdPageLock(dead.store.file());
        }
    }

    private static void empty(Rig rig) {
        rig.close();
        Images.restore(rig.path, new byte[0]);
        rig.ledger = new Ledger();
    }

    /** A negative length makes a tombstone. */
    private static EntryView remoteEntry(Rig rig, long key, long version, int length) {
        Draft draft = new Draft().key(Payloads.encode(key), 0, Long.BYTES);
        if (length < 0) {
            draft.tombstone();
        } else {
            draft.value(Payloads.of(key, version, length), 0, length, 0);
        }
        return StoreInternals.portable(draft, rig.clock.addAndGet(1000), 2);
    }

    static void receive(Rig rig, long key, int length) {
        long version = length < 0 ? 0 : rig.ledger.nextVersion();
        EntryView entry = remoteEntry(rig, key, version, length);
        LargeEntry large = length < LARGE ? null : rig.replica.stage(entry);
        if (large != null) {
            large.write(entry.array(), entry.valueOffset(), length / 2);
            large.write(entry.array(), entry.valueOffset() + length / 2, length - length / 2);
        }
        rig.ledger.begin(key, version);
        rig.store.locks().lock(entry.segment());
        Outcome outcome = large == null ? rig.replica.apply(entry, 0) : rig.replica.apply(large, 0);
        rig.replica.unlock(entry.segment());
        assertThat(outcome).isEqualTo(Outcome.APPLIED);
        rig.ledger.settle();
    }
}

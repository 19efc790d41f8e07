package io.mirrormap.survival;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Makes random writes, and remembers what each key may hold after a power loss. */
final class History {
    /** Few segments, so that they share pages over time, and reuse their blocks often. */
    static final long[] KEYS = IntStream.range(0, 5)
            .mapToObj(segment -> Payloads.keysOf(segment, 0, 40))
            .flatMapToLong(Arrays::stream)
            .toArray();

    private static final Duration LIFE = Duration.ofSeconds(10);

    private final Rig rig;
    private final SplittableRandom random;
    private final Map<Long, Set<Long>> everHad = new HashMap<>();
    private final Map<Long, Set<Long>> sinceForce = new HashMap<>();
    private final Set<Long> mortal = new HashSet<>();

    History(Rig rig, SplittableRandom random) {
        this.rig = rig;
        this.random = random;
        for (long key : KEYS) {
            rig.ledger.begin(key, 0);
            everHad.put(key, new HashSet<>(Set.of(0L)));
        }
        rig.ledger.settle();
        forced();
    }

    void write(int count) {
        int most = new int[] {60, 400, 3000, 16_000}[random.nextInt(4)];
        int first = random.nextInt(KEYS.length);
        int keys = 1 + random.nextInt(KEYS.length / 2);
        int removes = random.nextInt(60);
        for (int i = 0; i < count; i++) {
            long key = KEYS[(first + random.nextInt(keys)) % KEYS.length];
            int length = random.nextInt(60) == 0 ? 16_000 + random.nextInt(40_000) : random.nextInt(most);
            writeOne(key, Math.max(Payloads.MIN_BYTES, length), random.nextInt(100) < removes);
        }
        if (random.nextBoolean()) {
            tidy();
        }
    }

    /** From now on a key that is not written must stay exactly as it is. */
    void forced() {
        for (long key : KEYS) {
            sinceForce.put(key, new HashSet<>(Set.of(rig.ledger.versionOf(key))));
        }
    }

    /** Checks that each key is as at the last force, or has been written since and is absent or as it was then. */
    void assertSurvivedPowerLoss() {
        adopt(sinceForce);
    }

    /** Checks that each key is absent or as it once was, and that the spared ones are as they last were. */
    void assertSurvivedDamage(Set<Long> spared) {
        Map<Long, Set<Long>> allowed = new HashMap<>(everHad);
        spared.forEach(key -> allowed.put(key, Set.of(rig.ledger.versionOf(key))));
        adopt(allowed);
    }

    private void writeOne(long key, int length, boolean remove) {
        boolean remote = rig.store.hostId() != 0 && random.nextInt(4) == 0;
        if (remote) {
            CrashScene.receive(rig, key, remove ? -1 : length);
        } else if (remove) {
            rig.remove(key);
        } else if (random.nextInt(10) == 0) {
            rig.put(key, length, LIFE);
            mortal.add(rig.ledger.versionOf(key));
        } else {
            rig.put(key, length);
        }
        note(key);
    }

    private void tidy() {
        rig.clock.addAndGet(2 * LIFE.toNanos() / 1000);
        for (long key : KEYS) {
            if (mortal.contains(rig.ledger.versionOf(key))) {
                rig.ledger.begin(key, 0);
                rig.ledger.settle();
                note(key);
            }
        }
        rig.store.housekeep();
        rig.replica.purge(random.nextInt(5), Long.MAX_VALUE);
    }

    private void note(long key) {
        everHad.get(key).add(rig.ledger.versionOf(key));
        sinceForce.get(key).add(rig.ledger.versionOf(key));
        sinceForce.get(key).add(0L);
    }

    private void adopt(Map<Long, Set<Long>> allowed) {
        for (long key : KEYS) {
            long version = Payloads.version(rig.map.get(key));
            if (!allowed.get(key).contains(version)) {
                throw new AssertionError("key " + key + " has version " + version + ", not " + allowed.get(key));
            }
            rig.ledger.begin(key, version);
        }
        rig.ledger.settle();
        forced();
    }
}

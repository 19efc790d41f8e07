package io.mirrormap.survival;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongFunction;

/** The model: which version each key must have, and which it may have while a write is in flight. 0 is absent. */
final class Ledger {
    private final Map<Long, Long> settled = new HashMap<>();
    private final Map<Long, Long> inFlight = new HashMap<>();
    private long lastVersion;
    private int evictions;

    long nextVersion() {
        return ++lastVersion;
    }

    void begin(long key, long version) {
        settled.putIfAbsent(key, 0L);
        inFlight.put(key, version);
    }

    void settle() {
        settled.putAll(inFlight);
        inFlight.clear();
    }

    void allowEviction() {
        evictions++;
    }

    Set<Long> keys() {
        return new TreeSet<>(settled.keySet());
    }

    long versionOf(long key) {
        return settled.getOrDefault(key, 0L);
    }

    /** Returns the model as it is between writes. */
    Ledger copy() {
        Ledger copy = new Ledger();
        copy.settled.putAll(settled);
        copy.lastVersion = lastVersion;
        return copy;
    }

    /** Returns a model that holds what a map holds, or fails if this model does not allow that. */
    Ledger resolve(LongFunction<byte[]> map) {
        Ledger resolved = copy();
        int evicted = 0;
        for (long key : settled.keySet()) {
            byte[] value = map.apply(key);
            long found = Payloads.version(value);
            if (value != null && !Payloads.isWhole(key, value)) {
                throw new AssertionError("key " + key + " has a torn value");
            }
            boolean expected = found == settled.get(key) || found == inFlight.getOrDefault(key, -1L);
            if (!expected && (found != 0 || ++evicted > evictions)) {
                throw new AssertionError("key " + key + " has version " + found + ", not " + settled.get(key)
                        + "; in flight: " + inFlight);
            }
            resolved.settled.put(key, found);
        }
        return resolved;
    }
}

package io.mirrormap.benchmarks.cluster;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A product's nodes, all in this JVM, holding one map that is written through the first of them. */
interface Cluster extends AutoCloseable {
    /** Does not fetch the old value. */
    void put(String key, byte[] value);

    /** The product's bulk write. */
    void putAll(Map<String, byte[]> entries);

    /** Reads through the last node. */
    byte @Nullable [] get(String key);

    /** The entries held by the node other than the first that holds fewest. */
    long received();

    /** Whether the first node may write this key without asking its owner, which is the product's best case. */
    default boolean isOwnedByWriter(String key) {
        return true;
    }

    @Override
    void close();
}

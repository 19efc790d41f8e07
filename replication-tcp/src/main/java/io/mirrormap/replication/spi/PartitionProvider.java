package io.mirrormap.replication.spi;

/** Found through {@code ServiceLoader} when a map has a {@code replicationFactor}. */
public interface PartitionProvider {
    /**
     * Opens the node's partitioned maps, once this process replicates its host. May block, but not on the replicator
     * thread, which starts afterwards.
     */
    PartitionedMaps start(NodeContext context);
}

package io.mirrormap.replication.spi;

import static java.util.Objects.requireNonNull;

import io.mirrormap.replication.ClusterNode;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Leads from a node to its partitioned maps, without a method on {@link ClusterNode} that users could call. */
public final class NodeAccess {
    private static volatile @Nullable Function<ClusterNode, PartitionedMaps> access;

    private NodeAccess() {}

    /** Called as {@link ClusterNode} is initialised, and so before any node exists. */
    public static void grant(Function<ClusterNode, PartitionedMaps> granted) {
        access = granted;
    }

    /**
     * Returns what the {@link PartitionProvider} started for this node.
     *
     * @throws IllegalStateException if the node is closed, stands by or has no partitioned map
     */
    public static PartitionedMaps partitionedMaps(ClusterNode node) {
        return requireNonNull(access).apply(node);
    }
}

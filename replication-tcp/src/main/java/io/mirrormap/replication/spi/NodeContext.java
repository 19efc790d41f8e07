package io.mirrormap.replication.spi;

import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;

/** What a node offers to the module that keeps its partitioned maps. Any thread may call every method. */
public interface NodeContext {
    /** The config that the node was started with. */
    ClusterConfig config();

    /** This host's id, or 0 for a guest. */
    int hostId();

    /** Runs a task on the replicator thread, in its next duty cycle. */
    void execute(Runnable task);

    /** Makes the replicator thread run a duty cycle soon. It costs one volatile read while that thread is awake. */
    void wake();

    /** Whether the caller is the replicator thread, which must never wait. */
    boolean isReplicatorThread();

    /** Dials and accepts a host that the config does not list, from now until the node closes. */
    void addPeer(HostConfig host);
}

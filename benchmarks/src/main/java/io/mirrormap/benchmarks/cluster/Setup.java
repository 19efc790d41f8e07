package io.mirrormap.benchmarks.cluster;

import io.mirrormap.Acknowledgement;
import java.io.IOException;
import java.nio.file.Path;

/** The clusters measured. */
public enum Setup {
    MIRRORED("MirrorMap", 1),
    ENCRYPTED("MirrorMap with TLS", 1),
    AUDITED("MirrorMap with the audit log", 1),
    ACKNOWLEDGED("MirrorMap, acknowledged", 1),
    PARTITIONED("MirrorMap, partitioned", 1),
    HAZELCAST("Hazelcast ReplicatedMap", 32),
    HAZELCAST_IMAP("Hazelcast IMap", 32),
    INFINISPAN("Infinispan REPL_ASYNC", 1),
    INFINISPAN_SYNC("Infinispan REPL_SYNC", 32);

    private final String label;
    private final int writers;

    Setup(String label, int writers) {
        this.label = label;
        this.writers = writers;
    }

    public String label() {
        return label;
    }

    /** The threads that get the most out of it: many where a put blocks, else one. */
    int writers() {
        return writers;
    }

    Cluster start(Path directory) throws IOException, InterruptedException {
        return switch (this) {
            case MIRRORED -> MirrorMapCluster.mesh(Configs.mirrored(2, Configs.map(directory)));
            case ENCRYPTED -> MirrorMapCluster.mesh(Configs.withTls(directory));
            case AUDITED ->
                MirrorMapCluster.mesh(Configs.mirrored(
                        2,
                        Configs.map(directory)
                                .enableReplicationLogging(true)
                                .mapLogDirectory(directory + "/log$hostId")));
            case ACKNOWLEDGED ->
                MirrorMapCluster.mesh(Configs.mirrored(2, Configs.map(directory).acknowledgement(Acknowledgement.ALL)));
            case PARTITIONED -> MirrorMapCluster.mesh(Configs.partitioned(3, directory));
            case HAZELCAST -> new HazelcastCluster(false);
            case HAZELCAST_IMAP -> new HazelcastCluster(true);
            case INFINISPAN -> new InfinispanCluster(false);
            case INFINISPAN_SYNC -> new InfinispanCluster(true);
        };
    }
}

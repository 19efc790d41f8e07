package io.mirrormap.partition.table;

import io.mirrormap.replication.config.HostConfig;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A host as the table knows it.
 *
 * @param consensusUri empty for a host that does not vote
 * @param life a random number that names the run of the host's process; 0 until it has first run
 * @param files what the host said about its files when that run began
 */
public record Member(
        int hostId,
        String name,
        String connectUri,
        String consensusUri,
        String certificateName,
        boolean draining,
        boolean up,
        long life,
        List<MapFile> files) {

    /** A host that has not run yet. */
    public static Member of(HostConfig host) {
        return new Member(
                host.hostId(),
                host.name(),
                host.connectUri(),
                host.consensusUri().orElse(""),
                host.certificateName(),
                false,
                false,
                0,
                List.of());
    }

    /** What it takes to dial this host and to check its certificate. */
    public HostConfig toConfig() {
        return HostConfig.builder(name, hostId, connectUri)
                .certificateName(certificateName)
                .build();
    }

    public @Nullable MapFile file(String map) {
        return files.stream().filter(file -> file.map().equals(map)).findFirst().orElse(null);
    }

    /** Whether the host's config has the map. */
    public boolean lists(String map) {
        MapFile file = file(map);
        return file != null && file.replicationFactor() > 0;
    }

    Member with(boolean nowDraining, boolean nowUp) {
        return new Member(hostId, name, connectUri, consensusUri, certificateName, nowDraining, nowUp, life, files);
    }

    Member running(long newLife, List<MapFile> newFiles) {
        return new Member(hostId, name, connectUri, consensusUri, certificateName, draining, true, newLife, newFiles);
    }
}

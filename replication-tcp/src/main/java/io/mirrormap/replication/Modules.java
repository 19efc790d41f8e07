package io.mirrormap.replication;

import io.mirrormap.MirrorMapException;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.AuditLogProvider;
import io.mirrormap.replication.spi.PartitionProvider;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Predicate;

/** The optional modules that a config needs. Each is present exactly when some map asks for it. */
record Modules(Optional<AuditLogProvider> audit, Optional<PartitionProvider> partitioning) {
    static Modules neededBy(ClusterConfig config) {
        Modules modules = new Modules(
                find(
                        config,
                        MapConfig::enableReplicationLogging,
                        AuditLogProvider.class,
                        "enableReplicationLogging",
                        "audit-log"),
                find(config, MapConfig::isPartitioned, PartitionProvider.class, "replicationFactor", "partitioning"));
        modules.audit().ifPresent(AuditLogProvider::checkRuntime);
        return modules;
    }

    private static <T> Optional<T> find(
            ClusterConfig config, Predicate<MapConfig> needs, Class<T> service, String key, String artifact) {
        return config.maps().stream()
                .filter(needs)
                .findFirst()
                .map(map -> ServiceLoader.load(service, service.getClassLoader())
                        .findFirst()
                        .or(() -> ServiceLoader.load(service).findFirst())
                        .orElseThrow(() -> new MirrorMapException("map \"" + map.name() + "\" sets " + key
                                + ", which needs the artifact io.mirrormap:" + artifact
                                + "; add it to the class path, or remove that key")));
    }
}

package io.mirrormap.replication;

import io.mirrormap.MapFileException;
import io.mirrormap.feed.Replica;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.protocol.MapReplication;
import io.mirrormap.replication.spi.ConfiguredShapes;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Objects;

/** Opens the file of a mirrored map as its config describes it. */
final class MapFiles {
    private static final Logger LOG = System.getLogger(MapFiles.class.getName());

    /** A hint with a few zeros too many must not fill the disk with empty indexes. */
    private static final long MAX_PRESIZED_ENTRIES = 50_000_000;

    private MapFiles() {}

    /** Opens or creates the file. One that could bring deleted keys back is set aside first. */
    static Store open(ClusterConfig cluster, MapConfig config, int hostId) {
        Store store = openAsItIs(cluster, config, hostId);
        if (!MapReplication.isStale(store)) {
            return store;
        }
        store.close();
        Path file = config.file(hostId);
        Path aside;
        try {
            aside = Store.setAside(file);
        } catch (MapFileException e) {
            throw new MapFileException(
                    file + " is an old copy that could bring deleted keys back, and has to be set aside: "
                            + e.getMessage(),
                    e);
        }
        LOG.log(
                Level.WARNING,
                file + " could bring deleted keys back, so it was set aside as " + aside
                        + "; the map is rebuilt from the peers");
        return openAsItIs(cluster, config, hostId);
    }

    static Store openAsItIs(ClusterConfig cluster, MapConfig config, int hostId) {
        Path file = config.file(hostId);
        try {
            Files.createDirectories(Objects.requireNonNull(file.getParent()));
        } catch (IOException e) {
            throw new MapFileException(
                    "cannot make the folder of " + file + " (" + e + "); check mapFileDataDirectory", e);
        }
        Store store = Store.open(
                file,
                new StoreOptions()
                        .keyShape(ConfiguredShapes.ofKeys(config))
                        .valueShape(ConfiguredShapes.ofValues(config))
                        .permissions(config.filePermissions())
                        .lockTimeout(config.lockTimeout()));
        try {
            requireOurs(store, hostId);
            if (store.hostId() == 0) {
                claim(store, cluster, hostId);
            }
            if (store.changes() == 0) {
                store.expectEntries(Math.min(config.entries(), MAX_PRESIZED_ENTRIES));
            }
            store.updateSettings(settings -> settings.withTimeToLive(config.timeToLive())
                    .withCaps(config.maxEntries(), config.maxBytes(), config.whenFull())
                    .withAcknowledgement(
                            config.acknowledgement(), config.acknowledgementTimeout(), config.onTimeout()));
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
        LOG.log(Level.INFO, "host " + hostId + " keeps map \"" + config.name() + "\" in " + file);
        return store;
    }

    /** A standby must not wait for the leader to do this: its writes would know of no peer and leave no tombstone. */
    private static void claim(Store store, ClusterConfig cluster, int hostId) {
        BitSet members = new BitSet();
        cluster.hosts().forEach(host -> members.set(host.hostId()));
        new Replica(store).join(hostId, members.toLongArray());
    }

    private static void requireOurs(Store store, int hostId) {
        if (store.settings().partitioned()) {
            throw new MapFileException(store.path() + " holds a partitioned map's slots, so it cannot be mirrored; "
                    + "give the map its replicationFactor again, or copy its entries into a map of another name");
        }
        if (store.hostId() != 0 && store.hostId() != hostId) {
            throw new MapFileException(store.path() + " belongs to host " + store.hostId() + ", not to host " + hostId
                    + "; give each host its own folder, with $hostId in mapFileDataDirectory");
        }
    }
}

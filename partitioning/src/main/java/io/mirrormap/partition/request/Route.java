package io.mirrormap.partition.request;

import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.table.MapOwners;
import io.mirrormap.partition.table.Owners;
import io.mirrormap.partition.table.Placement;
import io.mirrormap.partition.table.Reports;
import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.ConfiguredShapes;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One partitioned map of the config, and where its slots are. The replicator thread updates it; any thread reads. */
public final class Route {
    /** The map's part of one revision of the table, and the placement that follows from it. */
    public record View(Table table, MapOwners map, List<List<Integer>> planned) {
        public ClusterStatus.Slot describe(int slot) {
            Owners owners = map.slots().get(slot);
            boolean available = !owners.isLost() && table.isUp(owners.primary());
            return new Reports.OfSlot(
                    map.name(), slot, owners.epoch(), owners.primary(), owners.inSync(), planned.get(slot), available);
        }
    }

    private final MapConfig config;
    private final long id;
    private final long timeoutNs;
    private final @Nullable LocalSlots local;
    private volatile @Nullable View view;

    public Route(MapConfig config, @Nullable LocalSlots local) {
        this.config = config;
        this.id = idOf(config.name());
        this.timeoutNs = config.acknowledgementTimeout().toNanos();
        this.local = local;
    }

    /** The number that stands for the map in messages. */
    public static long idOf(String name) {
        return UUID.nameUUIDFromBytes(name.getBytes(StandardCharsets.UTF_8)).getMostSignificantBits();
    }

    public MapConfig config() {
        return config;
    }

    public long id() {
        return id;
    }

    long timeoutNs() {
        return timeoutNs;
    }

    /** Null on a client. */
    public @Nullable LocalSlots local() {
        return local;
    }

    /** Null until the table has the map. */
    public @Nullable View view() {
        return view;
    }

    /** As the table has it, or else as the config does, or else "". */
    public String keyShape() {
        View known = view;
        return known == null || known.map.keyShape().isEmpty() ? ConfiguredShapes.ofKeys(config) : known.map.keyShape();
    }

    public String valueShape() {
        View known = view;
        return known == null || known.map.keyShape().isEmpty()
                ? ConfiguredShapes.ofValues(config)
                : known.map.valueShape();
    }

    public void onTable(Table table) {
        MapOwners map = table.map(config.name());
        View old = view;
        if (map != null) {
            List<List<Integer>> planned = old != null && old.table.hostsChangedAt() == table.hostsChangedAt()
                    ? old.planned
                    : Placement.of(table.candidates(map.name()), map.replicationFactor());
            view = new View(table, map, planned);
        }
    }
}

package io.mirrormap.partition.table;

import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.Migration;
import java.util.List;

/** The values behind the interfaces by which a cluster reports. A record in the API could never gain a field. */
public final class Reports {
    private Reports() {}

    /** The value behind {@link ClusterStatus}. */
    public record OfCluster(
            long revision,
            int leader,
            boolean majority,
            boolean migrationPaused,
            List<Host> hosts,
            List<Slot> slots,
            List<Migration> migrations)
            implements ClusterStatus {
        public OfCluster {
            hosts = List.copyOf(hosts);
            slots = List.copyOf(slots);
            migrations = List.copyOf(migrations);
        }
    }

    /** The value behind {@link ClusterStatus.Host}. */
    public record OfHost(int hostId, String name, ClusterStatus.State state, boolean voter, int primaries, int backups)
            implements ClusterStatus.Host {}

    /** The value behind {@link ClusterStatus.Slot}. */
    public record OfSlot(
            String map,
            int slot,
            long epoch,
            int primary,
            List<Integer> inSync,
            List<Integer> planned,
            boolean available)
            implements ClusterStatus.Slot {
        public OfSlot {
            inSync = List.copyOf(inSync);
            planned = List.copyOf(planned);
        }
    }

    /** The value behind {@link Migration}. Heartbeats carry it, so its fields are part of the protocol. */
    public record OfMigration(
            String map, int slot, int source, int target, Stage stage, long entriesCopied, long entries)
            implements Migration {}
}

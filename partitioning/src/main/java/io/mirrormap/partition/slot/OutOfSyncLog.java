package io.mirrormap.partition.slot;

import io.mirrormap.partition.request.Route;
import io.mirrormap.partition.table.MapOwners;
import io.mirrormap.partition.table.Owners;
import io.mirrormap.partition.table.Table;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.TreeMap;

/** Logs, in one line for each host and revision, the backups that a primary now writes without. */
final class OutOfSyncLog {
    private static final System.Logger LOG = System.getLogger(OutOfSyncLog.class.getName());

    private OutOfSyncLog() {}

    static void note(int hostId, MapOwners before, Route.View after) {
        Map<Integer, Integer> slotsByHost = new TreeMap<>();
        for (int slot = 0; slot < Table.SLOTS; slot++) {
            Owners owners = after.map().slots().get(slot);
            if (owners.primary() == hostId
                    && owners.inSync().size() < after.map().replicationFactor()) {
                before.slots().get(slot).inSync().stream()
                        .filter(backup -> !owners.inSync().contains(backup))
                        .forEach(backup -> slotsByHost.merge(backup, 1, Integer::sum));
            }
        }
        slotsByHost.forEach((backup, slots) -> LOG.log(
                Level.WARNING,
                () -> "host " + backup + " is out of sync for " + slots + " of the slots of map \"" + before.name()
                        + "\" that host " + hostId + " leads; they will be copied to it or to another host"));
    }
}

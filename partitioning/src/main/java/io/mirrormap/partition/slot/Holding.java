package io.mirrormap.partition.slot;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.partition.Migration;
import io.mirrormap.partition.link.Kind;
import io.mirrormap.partition.link.Leases;
import io.mirrormap.partition.link.Peer;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.replication.config.MapConfig;
import java.util.function.Consumer;

/** What all the slots of one map on one host share. */
record Holding(
        int hostId,
        long mapId,
        MapConfig config,
        boolean strict,
        SlotFile file,
        Receipts receipts,
        Throttle throttle,
        Peers peers,
        Leases leases,
        Consumer<Migration> migrations) {

    /** Starts a message of a stream between a primary and a backup, with the header that all of them have. */
    ByteSink begin(Peer peer, Kind kind, int slot, long epoch, long streamId) {
        ByteSink out = peer.begin(kind);
        out.writeLong(mapId);
        out.writeByte((byte) slot);
        out.writeLong(epoch);
        out.writeLong(streamId);
        return out;
    }
}

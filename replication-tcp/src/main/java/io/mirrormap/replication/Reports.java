package io.mirrormap.replication;

import io.mirrormap.MapStatistics;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values behind the interfaces by which a node reports. A public record could never gain a field. */
final class Reports {
    private Reports() {}

    record OfNode(int hostId, boolean standby, List<String> problems, List<PeerStatus> peers, List<MapStatus> maps)
            implements NodeStatus {
        OfNode {
            problems = List.copyOf(problems);
            peers = List.copyOf(peers);
            maps = List.copyOf(maps);
        }
    }

    record OfPeer(
            int hostId,
            String name,
            State state,
            long lag,
            @Nullable Instant lastContact,
            long sent,
            long applied,
            long ignored,
            long conflicts,
            long failures,
            long repairs,
            long bytesSent,
            long bytesReceived,
            Duration acknowledgementLatency)
            implements PeerStatus {}

    record OfMap(String name, Path file, MapStatistics statistics) implements MapStatus {}

    record OfRepair(
            RepairMode mode,
            int peersCompared,
            List<Integer> unreachedHosts,
            long differingSegments,
            long entriesSent,
            long entriesReceived,
            List<String> problems)
            implements RepairReport {
        OfRepair {
            unreachedHosts = List.copyOf(unreachedHosts);
            problems = List.copyOf(problems);
        }
    }

    record OfConflict<K, V>(
            K key,
            @Nullable V winner,
            int winnerHostId,
            @Nullable V loser,
            int loserHostId,
            boolean valueOmitted) implements Conflict<K, V> {}
}

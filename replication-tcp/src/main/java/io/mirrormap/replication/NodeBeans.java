package io.mirrormap.replication;

import io.mirrormap.MapStatistics;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Shows a node in JMX: one bean for the node, one for each peer and one for each mirrored map. */
final class NodeBeans {
    private static final Logger LOG = System.getLogger(NodeBeans.class.getName());

    private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    private final List<ObjectName> registered = new ArrayList<>();
    private final String node;
    private String copy = "";

    NodeBeans(
            String cluster,
            int hostId,
            Supplier<NodeStatus> status,
            Map<Integer, Supplier<PeerStatus>> peers,
            List<HostedMap> maps) {
        node = ",cluster=" + ObjectName.quote(cluster) + ",host=" + hostId;
        try {
            synchronized (server) {
                // A standby, or another cluster of the same name, may live in this JVM.
                for (int n = 2; server.isRegistered(name("Node", "")); n++) {
                    copy = ",instance=" + n;
                }
                register("Node", "", () -> of(status.get()));
            }
            for (Map.Entry<Integer, Supplier<PeerStatus>> peer : peers.entrySet()) {
                register(
                        "Peer",
                        ",peer=" + peer.getKey(),
                        () -> of(peer.getValue().get()));
            }
            for (HostedMap map : maps) {
                register("Map", ",map=" + ObjectName.quote(map.name()), () -> of(map.status()));
            }
        } catch (JMException e) {
            LOG.log(Level.WARNING, "host " + hostId + " runs without some of its JMX beans", e);
        }
    }

    private ObjectName name(String type, String detail) throws JMException {
        return new ObjectName("io.mirrormap:type=" + type + node + copy + detail);
    }

    private void register(String type, String detail, Supplier<Map<String, Object>> attributes) throws JMException {
        registered.add(server.registerMBean(new ReadOnlyBean(type, attributes), name(type, detail))
                .getObjectName());
    }

    private static Map<String, Object> of(NodeStatus status) {
        return Map.of(
                "Healthy", status.isHealthy(),
                "Standby", status.standby(),
                "Problems", status.problems().toArray(String[]::new));
    }

    private static Map<String, Object> of(PeerStatus peer) {
        Map<String, Object> values = new TreeMap<>();
        values.put("Name", peer.name());
        values.put("State", peer.state().name());
        values.put("Lag", peer.lag());
        values.put(
                "LastContactEpochMillis",
                peer.lastContact() == null ? 0L : peer.lastContact().toEpochMilli());
        values.put("Sent", peer.sent());
        values.put("Applied", peer.applied());
        values.put("Ignored", peer.ignored());
        values.put("Conflicts", peer.conflicts());
        values.put("Failures", peer.failures());
        values.put("Repairs", peer.repairs());
        values.put("BytesSent", peer.bytesSent());
        values.put("BytesReceived", peer.bytesReceived());
        values.put("AcknowledgementLatencyNanos", peer.acknowledgementLatency().toNanos());
        return values;
    }

    private static Map<String, Object> of(MapStatus map) {
        MapStatistics statistics = map.statistics();
        return Map.ofEntries(
                Map.entry("File", map.file().toString()),
                Map.entry("Entries", statistics.entries()),
                Map.entry("Tombstones", statistics.tombstones()),
                Map.entry("EntryBytes", statistics.entryBytes()),
                Map.entry("FileBytes", statistics.fileBytes()),
                Map.entry("Changes", statistics.changes()),
                Map.entry("Recoveries", statistics.recoveries()),
                Map.entry("DamagedEntries", statistics.damagedEntries()),
                Map.entry("Evictions", statistics.evictions()),
                Map.entry("Expirations", statistics.expirations()),
                Map.entry("AcknowledgementTimeouts", statistics.acknowledgementTimeouts()));
    }

    void close() {
        // The node's own bean goes last, as it reserves the name for the others.
        for (int i = registered.size() - 1; i >= 0; i--) {
            try {
                server.unregisterMBean(registered.get(i));
            } catch (JMException e) {
                LOG.log(Level.DEBUG, "someone else has removed " + registered.get(i), e);
            }
        }
    }
}

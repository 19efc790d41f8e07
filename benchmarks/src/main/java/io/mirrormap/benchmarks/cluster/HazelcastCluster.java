package io.mirrormap.benchmarks.cluster;

import com.hazelcast.config.Config;
import com.hazelcast.config.InMemoryFormat;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Two Hazelcast members with a ReplicatedMap, or three with an IMap that has one synchronous backup. */
final class HazelcastCluster implements Cluster {
    private final List<HazelcastInstance> members;
    private final Map<String, byte[]> writer;
    private final Map<String, byte[]> reader;

    HazelcastCluster(boolean partitioned) {
        List<Integer> ports =
                Stream.generate(Loopback::freePort).limit(partitioned ? 3 : 2).toList();
        members = ports.stream()
                .map(port -> Hazelcast.newHazelcastInstance(config(port, ports)))
                .toList();
        Waiting.until(
                "Hazelcast's members to join",
                () -> members.get(0).getCluster().getMembers().size() == ports.size());
        Function<HazelcastInstance, Map<String, byte[]>> map =
                member -> partitioned ? member.getMap(Configs.MAP) : member.getReplicatedMap(Configs.MAP);
        writer = map.apply(members.get(0));
        reader = map.apply(members.get(members.size() - 1));
    }

    static Config config(int port, List<Integer> ports) {
        Config config = new Config()
                .setClusterName("benchmark-" + ports.get(0))
                .setProperty("hazelcast.phone.home.enabled", "false")
                .setProperty("hazelcast.socket.bind.any", "false")
                .setProperty("hazelcast.logging.type", "slf4j")
                .setProperty("hazelcast.wait.seconds.before.join", "0")
                .setProperty("hazelcast.health.monitoring.level", "OFF")
                .setProperty("hazelcast.shutdownhook.enabled", "false");
        config.getMetricsConfig().setEnabled(false);
        // Both maps keep their default format. A get from a ReplicatedMap in this one copies nothing.
        config.getReplicatedMapConfig(Configs.MAP)
                .setInMemoryFormat(InMemoryFormat.OBJECT)
                .setStatisticsEnabled(false);
        config.getMapConfig(Configs.MAP).setBackupCount(1).setStatisticsEnabled(false);

        NetworkConfig network = config.getNetworkConfig().setPort(port).setPortAutoIncrement(false);
        network.getInterfaces().setEnabled(true).addInterface(Loopback.ADDRESS);
        JoinConfig join = network.getJoin();
        join.getAutoDetectionConfig().setEnabled(false);
        join.getMulticastConfig().setEnabled(false);
        join.getTcpIpConfig().setEnabled(true).addMember(Loopback.ADDRESS + ":" + ports.get(0));
        return config;
    }

    @Override
    public void put(String key, byte[] value) {
        if (writer instanceof IMap<String, byte[]> map) {
            map.set(key, value);
        } else {
            writer.put(key, value);
        }
    }

    @Override
    public void putAll(Map<String, byte[]> entries) {
        writer.putAll(entries);
    }

    @Override
    public byte @Nullable [] get(String key) {
        return reader.get(key);
    }

    @Override
    public long received() {
        return reader.size();
    }

    @Override
    public boolean isOwnedByWriter(String key) {
        return members.get(0).getPartitionService().getPartition(key).getOwner().localMember();
    }

    @Override
    public void close() {
        members.forEach(member -> member.getLifecycleService().terminate());
    }
}

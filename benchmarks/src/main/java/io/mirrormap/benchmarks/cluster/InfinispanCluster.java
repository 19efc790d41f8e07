package io.mirrormap.benchmarks.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.infinispan.AdvancedCache;
import org.infinispan.configuration.cache.CacheMode;
import org.infinispan.configuration.cache.ConfigurationBuilder;
import org.infinispan.configuration.global.GlobalConfigurationBuilder;
import org.infinispan.context.Flag;
import org.infinispan.manager.DefaultCacheManager;
import org.jspecify.annotations.Nullable;

/** Two embedded Infinispan nodes with a replicated cache. */
final class InfinispanCluster implements Cluster {
    /** The protocols of Infinispan's TCP stack that carry data, with a fixed member in place of multicast discovery. */
    private static final String STACK = """
            <config xmlns="urn:org:jgroups">
              <TCP bind_addr="%1$s" bind_port="%2$d" port_range="0" diag.enabled="false" tcp_nodelay="true"
                   send_buf_size="640k" bundler_type="transfer-queue" bundler.max_size="64k"
                   thread_pool.max_threads="200"/>
              <TCPPING initial_hosts="%1$s[%3$d]" port_range="0"/>
              <pbcast.NAKACK2 use_mcast_xmit="false" xmit_interval="200" resend_last_seqno="true"/>
              <UNICAST3 xmit_interval="200"/>
              <pbcast.STABLE desired_avg_gossip="5000" max_bytes="1M"/>
              <pbcast.GMS print_local_addr="false" join_timeout="500"/>
              <UFC max_credits="4m" min_threshold="0.4"/>
              <MFC max_credits="4m" min_threshold="0.4"/>
              <FRAG4 frag_size="60k"/>
            </config>
            """;

    private final List<DefaultCacheManager> managers = new ArrayList<>();
    private final AdvancedCache<String, byte[]> writer;
    private final AdvancedCache<String, byte[]> reader;

    InfinispanCluster(boolean synchronous) {
        CacheMode mode = synchronous ? CacheMode.REPL_SYNC : CacheMode.REPL_ASYNC;
        int firstPort = Loopback.freePort();
        writer = start(mode, firstPort, firstPort).withFlags(Flag.IGNORE_RETURN_VALUES);
        reader = start(mode, Loopback.freePort(), firstPort);
        Waiting.until(
                "Infinispan's nodes to join",
                () -> Stream.of(writer, reader)
                        .map(cache -> cache.getDistributionManager().getCacheTopology())
                        .allMatch(topology -> topology.getPendingCH() == null
                                && topology.getCurrentCH().getMembers().size() == 2));
    }

    private AdvancedCache<String, byte[]> start(CacheMode mode, int port, int firstPort) {
        GlobalConfigurationBuilder global = GlobalConfigurationBuilder.defaultClusteredBuilder();
        global.transport()
                .clusterName("benchmark-" + firstPort)
                .addProperty("configurationXml", String.format(Locale.ROOT, STACK, Loopback.ADDRESS, port, firstPort));
        DefaultCacheManager manager = new DefaultCacheManager(global.build());
        managers.add(manager);
        manager.defineConfiguration(
                Configs.MAP,
                new ConfigurationBuilder().clustering().cacheMode(mode).build());
        return manager.<String, byte[]>getCache(Configs.MAP).getAdvancedCache();
    }

    @Override
    public void put(String key, byte[] value) {
        writer.put(key, value);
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
        return reader.getDataContainer().sizeIncludingExpired();
    }

    @Override
    public boolean isOwnedByWriter(String key) {
        return writer.getDistributionManager()
                .getCacheTopology()
                .getDistribution(key)
                .isPrimary();
    }

    @Override
    public void close() {
        managers.forEach(DefaultCacheManager::stop);
    }
}

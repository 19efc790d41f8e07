package io.mirrormap.benchmarks.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import java.util.List;
import org.junit.jupiter.api.Test;

class HazelcastClusterTest {
    @Test
    void aMemberTalksToLoopbackAndNothingElse() {
        Config config = HazelcastCluster.config(12_001, List.of(12_000, 12_001));
        JoinConfig join = config.getNetworkConfig().getJoin();

        assertThat(config.getProperty("hazelcast.phone.home.enabled")).isEqualTo("false");
        assertThat(config.getProperty("hazelcast.socket.bind.any")).isEqualTo("false");
        assertThat(join.isAutoDetectionEnabled()).isFalse();
        assertThat(join.getMulticastConfig().isEnabled()).isFalse();
        assertThat(join.getTcpIpConfig().getMembers()).containsExactly("127.0.0.1:12000");
    }
}

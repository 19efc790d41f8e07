package io.mirrormap.replication.config;

import io.mirrormap.OnTimeout;
import io.mirrormap.WhenFull;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rules that span keys or sections. They hold for files and for configs built in code alike. */
final class ClusterRules {
    private record Use(HostConfig host, Key<?> key) {
        @Override
        public String toString() {
            int line = host.settings.line(key);
            return Text.quote(host.name()) + " already uses" + (line == Problems.NO_LINE ? "" : " (line " + line + ")");
        }
    }

    private final List<HostConfig> hosts;
    private final List<HostConfig> members;
    private final Problems problems;

    ClusterRules(List<HostConfig> hosts, Problems problems) {
        this.hosts = hosts;
        this.members = hosts.stream().filter(host -> !host.retired()).toList();
        this.problems = problems;
    }

    void check(List<MapConfig> maps, ReplicationConfig replication, @Nullable TlsConfig tls) {
        checkHosts(tls != null);
        checkMaps(maps);
        if (replication.peerTimeout().compareTo(replication.heartbeatInterval().multipliedBy(2)) < 0) {
            problems.add(
                    replication.settings.line(ReplicationConfig.PEER_TIMEOUT),
                    "peerTimeout would drop healthy links; make it at least twice the heartbeatInterval");
        }
        if (tls != null) {
            require(tls, "tls", TlsConfig.KEY_STORE, "the file with the host's key and certificate");
            require(tls, "tls", TlsConfig.TRUST_STORE, "the file with the certificates to trust");
        }
    }

    private void checkHosts(boolean tls) {
        if (members.isEmpty()) {
            problems.add(Problems.NO_LINE, "there is no host; list them under cluster, with hostId and connectUri");
        }
        Map<Object, Use> ids = new HashMap<>();
        for (HostConfig host : hosts) {
            require(host, describe(host), HostConfig.HOST_ID, "a number from 1 to 255");
            host.settings.find(HostConfig.HOST_ID).ifPresent(id -> claim(ids, id, host, HostConfig.HOST_ID, "id"));
        }
        Map<Object, Use> addresses = new HashMap<>();
        Map<Object, Use> certificates = new HashMap<>();
        for (HostConfig host : members) {
            require(host, describe(host), HostConfig.CONNECT_URI, "host:port");
            for (Key<String> key : List.of(HostConfig.CONNECT_URI, HostConfig.CONSENSUS_URI)) {
                host.settings
                        .find(key)
                        .map(uri -> uri.replaceFirst("^localhost:", "127.0.0.1:"))
                        .ifPresent(uri -> claim(addresses, uri, host, key, "address"));
            }
            if (tls) {
                String name = host.certificateName().toLowerCase(Locale.ROOT);
                claim(certificates, name, host, HostConfig.CERTIFICATE_NAME, "certificate");
            }
        }
    }

    private <T> void claim(Map<Object, Use> taken, Object value, HostConfig host, Key<T> key, String what) {
        Use earlier = taken.putIfAbsent(value, new Use(host, key));
        if (earlier != null) {
            problems.add(
                    host.settings.line(key),
                    describe(host) + " has " + key.name() + " " + key.format(host.settings.get(key)) + ", which "
                            + earlier + "; give each host its own " + what);
        }
    }

    private void checkMaps(List<MapConfig> maps) {
        if (maps.isEmpty()) {
            problems.add(Problems.NO_LINE, "there is no map; name at least one under maps");
        }
        Map<String, MapConfig> files = new HashMap<>();
        for (MapConfig map : maps) {
            MapConfig twin = files.putIfAbsent(map.name().toLowerCase(Locale.ROOT), map);
            if (twin != null) {
                problems.add(
                        map.settings.line(),
                        describe(map) + " and " + describe(twin) + " would share a file where letter case is ignored; "
                                + "rename one");
            }
            if (map.enableReplicationLogging()) {
                require(
                        map,
                        describe(map),
                        MapKeys.MAP_LOG_DIRECTORY,
                        "the folder that enableReplicationLogging needs");
            }
            if (map.isPartitioned() && map.enableReplicationLogging()) {
                refuse(map, MapKeys.ENABLE_REPLICATION_LOGGING, "a partitioned map has no audit log; turn it off");
            }
            if (map.isPartitioned() && map.whenFull() == WhenFull.EVICT) {
                refuse(map, MapKeys.WHEN_FULL, "a partitioned map cannot evict; use refuse");
            }
            if (map.isPartitioned() && map.onTimeout() == OnTimeout.CONTINUE) {
                refuse(
                        map,
                        MapKeys.ON_TIMEOUT,
                        "a partitioned write that times out has no result to go on with; use throw, or acknowledgement: async to wait for the primary alone");
            }
            if (!members.isEmpty()) {
                checkCopies(map);
            }
        }
    }

    private void checkCopies(MapConfig map) {
        int copies = map.isPartitioned() ? map.replicationFactor() : members.size();
        long owners = members.stream().filter(host -> !host.spare()).count();
        if (map.replicationFactor() > owners) {
            refuse(map, MapKeys.REPLICATION_FACTOR, "only " + owners + " hosts can hold slots; lower it or add hosts");
        }
        if (map.isPartitioned() && members.stream().noneMatch(h -> h.settings.mentions(HostConfig.CONSENSUS_URI))) {
            refuse(map, MapKeys.REPLICATION_FACTOR, "no host has a consensusUri; give one to each host that votes");
        }
        if (map.settings.get(MapKeys.QUORUM_SIZE) > copies) {
            refuse(map, MapKeys.QUORUM_SIZE, "only " + copies + " hosts hold each key; lower it");
        } else if (map.settings.get(MapKeys.QUORUM_SIZE) > 0
                && map.settings.line(MapKeys.QUORUM_SIZE) != Problems.NO_LINE
                && !map.settings.mentions(MapKeys.ACKNOWLEDGEMENT)) {
            // The variable MIRRORMAP_QUORUM_SIZE reaches every map, so only a line of the file is held to this.
            refuse(map, MapKeys.QUORUM_SIZE, "no write would wait for it; add acknowledgement: quorum");
        }
        if (map.settings.get(MapKeys.ACKNOWLEDGEMENT) == MapKeys.Mode.ONE && copies == 1) {
            refuse(map, MapKeys.ACKNOWLEDGEMENT, "no second host holds its keys; use async or add a host");
        }
    }

    private <T> void refuse(MapConfig map, Key<T> key, String reason) {
        problems.add(
                map.settings.line(key),
                describe(map) + " has " + key.name() + " " + key.format(map.settings.get(key)) + ", but " + reason);
    }

    private void require(Section section, String description, Key<?> key, String value) {
        if (!section.settings.mentions(key)) {
            problems.add(section.settings.line(), description + " has no " + key.name() + "; add it, with " + value);
        }
    }

    private static String describe(Section section) {
        return (section instanceof HostConfig ? "host " : "map ") + Text.quote(section.title);
    }
}

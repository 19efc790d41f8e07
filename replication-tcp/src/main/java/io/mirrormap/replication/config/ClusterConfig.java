package io.mirrormap.replication.config;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A whole cluster: its hosts, its maps and how they replicate. Every host starts from the same config. Immutable, and
 * equal to any config with the same effective values.
 */
public final class ClusterConfig {
    static final Key<String> NAME = new Key<>("name", Syntax.NAME, "mirrormap");

    private final String name;
    private final List<HostConfig> allHosts;
    private final List<HostConfig> hosts;
    private final List<MapConfig> maps;
    private final ReplicationConfig replication;
    private final @Nullable TlsConfig tls;

    /** Checks the rules that span sections, and throws if they or the reader found any problem. */
    ClusterConfig(
            String name,
            List<HostConfig> hosts,
            List<MapConfig> maps,
            ReplicationConfig replication,
            @Nullable TlsConfig tls,
            Problems problems) {
        new ClusterRules(hosts, problems).check(maps, replication, tls);
        problems.throwIfAny();
        this.name = name;
        this.allHosts = hosts.stream()
                .sorted(Comparator.comparingInt(HostConfig::hostId))
                .toList();
        this.hosts = allHosts.stream().filter(host -> !host.retired()).toList();
        this.maps = maps.stream().sorted(Comparator.comparing(MapConfig::name)).toList();
        this.replication = replication;
        this.tls = tls;
    }

    /**
     * Reads a cluster file, with this process's environment variables. No class that the file names is loaded, and no
     * host name or alias is looked up.
     *
     * @throws ConfigException with every problem in the file
     */
    public static ClusterConfig load(Path file) {
        return load(file, System.getenv());
    }

    /**
     * Reads a cluster file, taking {@code ${NAME}} and the {@code MIRRORMAP_*} overrides from the given variables.
     *
     * @throws ConfigException with every problem in the file
     */
    public static ClusterConfig load(Path file, Map<String, String> environment) {
        return new ClusterFile(file, environment).read();
    }

    /** Starts a cluster in code. Environment variables play no part in it. */
    public static Builder builder() {
        return new Builder();
    }

    /** Returns a builder that starts from this cluster. */
    public Builder toBuilder() {
        Builder builder = new Builder().name(name).replication(replication);
        allHosts.forEach(builder::host);
        maps.forEach(builder::map);
        tls().ifPresent(builder::tls);
        return builder;
    }

    /** Returns the cluster's name, {@code mirrormap} by default. A peer with another name is refused. */
    public String name() {
        return name;
    }

    /** Returns the hosts that are not retired, in the order of their ids. */
    public List<HostConfig> hosts() {
        return hosts;
    }

    /**
     * Returns the host with that id.
     *
     * @throws ConfigException if there is none, or it is retired
     */
    public HostConfig host(int hostId) {
        for (HostConfig host : allHosts) {
            if (host.hostId() == hostId && host.retired()) {
                throw new ConfigException("host " + hostId + " (" + Text.quote(host.name())
                        + ") is retired; add the machine as a new host, with an id of its own");
            } else if (host.hostId() == hostId) {
                return host;
            }
        }
        throw new ConfigException("the cluster has no host with hostId " + hostId + "; use one of "
                + hosts.stream()
                        .map(host -> host.hostId() + " (" + host.name() + ")")
                        .collect(Collectors.joining(", ")));
    }

    /** Returns the maps, in the order of their names. */
    public List<MapConfig> maps() {
        return maps;
    }

    /**
     * Returns the map of that name.
     *
     * @throws ConfigException if there is none
     */
    public MapConfig map(String mapName) {
        String wanted = Normalizer.normalize(mapName, Normalizer.Form.NFC);
        return maps.stream()
                .filter(map -> map.name().equals(wanted))
                .findFirst()
                .orElseThrow(() -> new ConfigException("the cluster has no map " + Text.quote(mapName)
                        + "; add it under maps, or use one of "
                        + maps.stream().map(map -> Text.quote(map.name())).collect(Collectors.joining(", "))));
    }

    /** Returns the timing and throttles of the links. */
    public ReplicationConfig replication() {
        return replication;
    }

    /** Returns the TLS settings, if the links are encrypted. */
    public Optional<TlsConfig> tls() {
        return Optional.ofNullable(tls);
    }

    /**
     * Returns the effective cluster as plain YAML, defaults included and passwords masked. Equal configs give the same
     * text.
     */
    public String toYaml() {
        return CanonicalText.of(this, allHosts);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClusterConfig that
                && name.equals(that.name)
                && allHosts.equals(that.allHosts)
                && maps.equals(that.maps)
                && replication.equals(that.replication)
                && Objects.equals(tls, that.tls);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, allHosts, maps, replication, tls);
    }

    @Override
    public String toString() {
        return toYaml();
    }

    /** Builds a {@link ClusterConfig}. Not thread-safe. */
    public static final class Builder {
        private final Settings settings = new Settings(List.of(NAME));
        private final Map<String, HostConfig> hosts = new LinkedHashMap<>();
        private final Map<String, MapConfig> maps = new LinkedHashMap<>();
        private ReplicationConfig replication = ReplicationConfig.builder().build();
        private @Nullable TlsConfig tls;

        private Builder() {}

        /** Sets the cluster's name. */
        public Builder name(String name) {
            settings.set(NAME, name);
            return this;
        }

        /** Adds a host, or replaces the one of that name. */
        public Builder host(String name, int hostId, String connectUri) {
            return host(HostConfig.builder(name, hostId, connectUri).build());
        }

        /** Adds a host, or replaces the one of that name. */
        public Builder host(HostConfig host) {
            hosts.put(host.name(), host.toBuilder().build());
            return this;
        }

        /** Adds a map, or replaces the one of that name. */
        public Builder map(MapConfig map) {
            maps.put(map.name(), map.toBuilder().build());
            return this;
        }

        /** Sets the timing and throttles of the links. */
        public Builder replication(ReplicationConfig value) {
            replication = value;
            return this;
        }

        /** Turns mutual TLS on. */
        public Builder tls(TlsConfig value) {
            tls = value;
            return this;
        }

        /**
         * Returns the cluster.
         *
         * @throws ConfigException with every rule that it breaks
         */
        public ClusterConfig build() {
            return new ClusterConfig(
                    settings.get(NAME),
                    List.copyOf(hosts.values()),
                    List.copyOf(maps.values()),
                    replication,
                    tls,
                    new Problems(""));
        }
    }
}

package io.mirrormap.replication.config;

import java.util.List;
import java.util.Optional;

/** One host of a cluster: an entry under {@code cluster} in the file. Immutable. */
public final class HostConfig extends Section {
    static final int MAX_HOST_ID = 255;
    static final Key<Integer> HOST_ID = new Key<>("hostId", Quantities.between(1, MAX_HOST_ID), null);
    static final Key<String> CONNECT_URI = new Key<>("connectUri", Syntax.ADDRESS, null);
    static final Key<String> BIND_URI = new Key<>("bindUri", Syntax.ADDRESS, null);
    static final Key<String> CONSENSUS_URI = new Key<>("consensusUri", Syntax.ADDRESS, null);
    static final Key<String> CONSENSUS_BIND_URI = new Key<>("consensusBindUri", Syntax.ADDRESS, null);
    static final Key<String> CERTIFICATE_NAME = new Key<>("certificateName", Syntax.NAME, null);
    static final Key<Boolean> SPARE = new Key<>("spare", Syntax.FLAG, false);
    static final Key<Boolean> RETIRED = new Key<>("retired", Syntax.FLAG, false);
    static final List<Key<?>> ALL = List.of(
            HOST_ID, CONNECT_URI, BIND_URI, CONSENSUS_URI, CONSENSUS_BIND_URI, CERTIFICATE_NAME, SPARE, RETIRED);

    HostConfig(String name, Settings settings) {
        super(name, settings);
        if (settings.find(CERTIFICATE_NAME).isEmpty()) {
            settings.assume(CERTIFICATE_NAME, name);
        }
    }

    /** Starts a host from the values that every host needs. */
    public static Builder builder(String name, int hostId, String connectUri) {
        return new Builder(Names.ofHostInCode(name), new Settings(ALL))
                .hostId(hostId)
                .connectUri(connectUri);
    }

    /** Returns the name that the file gives the host. */
    public String name() {
        return title;
    }

    /** Returns the common name or DNS name that this host's certificate must carry; by default the host's name. */
    public String certificateName() {
        return settings.get(CERTIFICATE_NAME);
    }

    /** Returns the host's id, from 1 to 255. Of two writes with one stamp, that of the smaller id wins. */
    public int hostId() {
        return settings.get(HOST_ID);
    }

    /**
     * Returns the address that peers dial, as {@code host:port} or an alias. An alias is looked up as a system
     * property, then as an environment variable, each time it is dialled.
     */
    public String connectUri() {
        return settings.get(CONNECT_URI);
    }

    /** Returns the address to listen on, when it is not the {@code connectUri}. */
    public Optional<String> bindUri() {
        return settings.find(BIND_URI);
    }

    /** Returns the address at which this host votes on the ownership of partitioned maps. */
    public Optional<String> consensusUri() {
        return settings.find(CONSENSUS_URI);
    }

    /** Returns the address to listen on for votes, when it is not the {@code consensusUri}. */
    public Optional<String> consensusBindUri() {
        return settings.find(CONSENSUS_BIND_URI);
    }

    /** Returns whether the host owns no slots of partitioned maps until it is told to join. */
    public boolean spare() {
        return settings.get(SPARE);
    }

    /**
     * Returns whether the host is gone for good. Its id stays reserved, it is refused, and nobody keeps tombstones for
     * it.
     */
    public boolean retired() {
        return settings.get(RETIRED);
    }

    /** Returns a builder that starts from these values. */
    public Builder toBuilder() {
        return new Builder(title, settings.copy());
    }

    /** Builds a {@link HostConfig}, whose accessors give each key's default. Not thread-safe. */
    public static final class Builder {
        private final String name;
        private final Settings settings;

        private Builder(String name, Settings settings) {
            this.name = name;
            this.settings = settings;
        }

        /** Sets the host's id, from 1 to 255. */
        public Builder hostId(int value) {
            return set(HOST_ID, value);
        }

        /** Sets the address that peers dial, as {@code host:port} or an alias. */
        public Builder connectUri(String value) {
            return set(CONNECT_URI, value);
        }

        /** Sets the address to listen on, when it is not the {@code connectUri}. */
        public Builder bindUri(String value) {
            return set(BIND_URI, value);
        }

        /** Sets the address at which this host votes on the ownership of partitioned maps. */
        public Builder consensusUri(String value) {
            return set(CONSENSUS_URI, value);
        }

        /** Sets the address to listen on for votes, when it is not the {@code consensusUri}. */
        public Builder consensusBindUri(String value) {
            return set(CONSENSUS_BIND_URI, value);
        }

        /** Sets the name that this host's certificate must carry. */
        public Builder certificateName(String value) {
            return set(CERTIFICATE_NAME, value);
        }

        /** Sets whether the host owns no slots of partitioned maps until it is told to join. */
        public Builder spare(boolean value) {
            return set(SPARE, value);
        }

        /** Sets whether the host is gone for good. */
        public Builder retired(boolean value) {
            return set(RETIRED, value);
        }

        /** Returns the config. Rules that span keys are checked when the cluster is built. */
        public HostConfig build() {
            return new HostConfig(name, settings.copy());
        }

        private <T> Builder set(Key<T> key, T value) {
            settings.set(key, value);
            return this;
        }
    }
}

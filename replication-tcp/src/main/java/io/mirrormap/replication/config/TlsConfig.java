package io.mirrormap.replication.config;

import java.nio.file.Path;
import java.util.List;

/** Mutual TLS between the hosts: the {@code tls} section of the file. Immutable. */
public final class TlsConfig extends Section {
    static final Key<String> KEY_STORE = new Key<>("keyStore", Syntax.PATH, null);
    static final Key<String> KEY_STORE_PASSWORD = new Key<>("keyStorePassword", Syntax.SECRET, "");
    static final Key<String> TRUST_STORE = new Key<>("trustStore", Syntax.PATH, null);
    static final Key<String> TRUST_STORE_PASSWORD = new Key<>("trustStorePassword", Syntax.SECRET, "");
    static final List<Key<?>> ALL = List.of(KEY_STORE, KEY_STORE_PASSWORD, TRUST_STORE, TRUST_STORE_PASSWORD);

    TlsConfig(Settings settings) {
        super("tls", settings);
    }

    /** Starts from the paths of the two stores, which may hold {@code $hostId}. */
    public static Builder builder(String keyStore, String trustStore) {
        return new Builder(new Settings(ALL)).keyStore(keyStore).trustStore(trustStore);
    }

    /** Returns the absolute path of the file with that host's key and certificate. */
    public Path keyStore(int hostId) {
        return PathTemplates.absolute(PathTemplates.expand(settings.get(KEY_STORE), hostId));
    }

    /** Returns the absolute path of the file with the certificates that the host trusts. */
    public Path trustStore(int hostId) {
        return PathTemplates.absolute(PathTemplates.expand(settings.get(TRUST_STORE), hostId));
    }

    /** Returns the password of the key store and of its key. It is empty by default. */
    public String keyStorePassword() {
        return settings.get(KEY_STORE_PASSWORD);
    }

    /** Returns the password of the trust store. It is empty by default. */
    public String trustStorePassword() {
        return settings.get(TRUST_STORE_PASSWORD);
    }

    /** Returns a builder that starts from these values. */
    public Builder toBuilder() {
        return new Builder(settings.copy());
    }

    /** Builds a {@link TlsConfig}, whose accessors give each key's default. Not thread-safe. */
    public static final class Builder {
        private final Settings settings;

        private Builder(Settings settings) {
            this.settings = settings;
        }

        /** Sets the PKCS #12 or JKS file with a host's key and certificate; it may hold {@code $hostId}. */
        public Builder keyStore(String value) {
            return set(KEY_STORE, value);
        }

        /** Sets the password of the key store and of its key. */
        public Builder keyStorePassword(String value) {
            return set(KEY_STORE_PASSWORD, value);
        }

        /** Sets the PKCS #12, JKS or PEM file with the certificates to trust; it may hold {@code $hostId}. */
        public Builder trustStore(String value) {
            return set(TRUST_STORE, value);
        }

        /** Sets the password of the trust store. */
        public Builder trustStorePassword(String value) {
            return set(TRUST_STORE_PASSWORD, value);
        }

        /** Returns the config. Rules that span keys are checked when the cluster is built. */
        public TlsConfig build() {
            return new TlsConfig(settings.copy());
        }

        private <T> Builder set(Key<T> key, T value) {
            settings.set(key, value);
            return this;
        }
    }
}

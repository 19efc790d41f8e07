package io.mirrormap.replication.config;

import org.jspecify.annotations.Nullable;

/** What the sections of a config share: a name, their settings, and equality by effective value. */
abstract sealed class Section permits HostConfig, MapConfig, ReplicationConfig, TlsConfig {
    final String title;
    final Settings settings;

    Section(String title, Settings settings) {
        this.title = title;
        this.settings = settings;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Section that && title.equals(that.title) && settings.equals(that.settings);
    }

    @Override
    public int hashCode() {
        return 31 * title.hashCode() + settings.hashCode();
    }

    /** Returns this section as YAML, with passwords masked. */
    @Override
    public String toString() {
        return CanonicalText.of(this, "");
    }
}

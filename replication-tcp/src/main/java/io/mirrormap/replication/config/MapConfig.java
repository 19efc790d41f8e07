package io.mirrormap.replication.config;

import io.mirrormap.Acknowledgement;
import io.mirrormap.OnTimeout;
import io.mirrormap.WhenFull;
import io.mirrormap.replication.config.MapKeys.Mode;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/** One map of a cluster: an entry under {@code maps} in the file. Immutable. */
public final class MapConfig extends Section {
    /** How often the audit log starts a new file. */
    public enum LogRollCycle {
        /** Every minute. */
        MINUTELY,
        /** Every hour. */
        HOURLY,
        /** Every day. */
        DAILY
    }

    /** What happens when the audit log cannot be written. */
    public enum OnLogFailure {
        /** Sending pauses and health turns bad. Local writes go on. */
        PAUSE,
        /** Sending goes on, and the gap is counted and recorded. */
        CONTINUE
    }

    /** What a write to a partitioned map does when a backup is unreachable. */
    public enum OnBackupFailure {
        /** It succeeds once the backup is recorded as out of sync. */
        CONTINUE,
        /** It is refused. */
        REFUSE
    }

    MapConfig(String name, Settings settings) {
        super(name, settings);
        if (settings.find(MapKeys.ACKNOWLEDGEMENT).isEmpty()) {
            settings.assume(MapKeys.ACKNOWLEDGEMENT, isPartitioned() ? Mode.ALL : Mode.ASYNC);
        }
    }

    /** Starts a map from the defaults. The name becomes a file name, so it cannot hold a slash. */
    public static Builder builder(String name) {
        return new Builder(Names.ofMapInCode(name), new Settings(MapKeys.ALL));
    }

    /** Returns the map's name. */
    public String name() {
        return title;
    }

    /** Returns the absolute path of the map's file on that host. */
    public Path file(int hostId) {
        return PathTemplates.absolute(PathTemplates.expand(mapFileDataDirectory(), hostId) + "/" + title + ".mirror");
    }

    /** Returns the absolute path of the {@code mapLogDirectory} on that host. */
    public Optional<Path> logDirectory(int hostId) {
        return mapLogDirectory().map(template -> PathTemplates.absolute(PathTemplates.expand(template, hostId)));
    }

    /** Returns whether the map is spread over the hosts rather than mirrored on each. */
    public boolean isPartitioned() {
        return replicationFactor() > 0;
    }

    /**
     * Returns what a write waits for, from the keys {@code acknowledgement} and {@code quorumSize}. The default is
     * nothing for a mirrored map, and all backups for a partitioned one.
     */
    public Acknowledgement acknowledgement() {
        int quorumSize = settings.get(MapKeys.QUORUM_SIZE);
        return switch (settings.get(MapKeys.ACKNOWLEDGEMENT)) {
            case ASYNC -> Acknowledgement.ASYNC;
            case ONE -> Acknowledgement.ONE;
            case QUORUM -> quorumSize == 0 ? Acknowledgement.QUORUM : Acknowledgement.quorum(quorumSize);
            case ALL -> Acknowledgement.ALL;
        };
    }

    /** Returns the name of the keys' class. The class is never loaded. */
    public Optional<String> keyClass() {
        return settings.find(MapKeys.KEY_CLASS);
    }

    /** Returns the name of the values' class. The class is never loaded. */
    public Optional<String> valueClass() {
        return settings.find(MapKeys.VALUE_CLASS);
    }

    /** Returns the expected number of entries. It is a hint, never a limit. */
    public long entries() {
        return settings.get(MapKeys.ENTRIES);
    }

    /** Returns the average key size that Chronicle Map files state. MirrorMap has no need of it. */
    public long averageKeySize() {
        return settings.get(MapKeys.AVERAGE_KEY_SIZE);
    }

    /** Returns the average value size that Chronicle Map files state. MirrorMap has no need of it. */
    public long averageValueSize() {
        return settings.get(MapKeys.AVERAGE_VALUE_SIZE);
    }

    /** Returns the folder of the map file, with {@code $hostId} unexpanded. The default is {@code data/$hostId}. */
    public String mapFileDataDirectory() {
        return settings.get(MapKeys.MAP_FILE_DATA_DIRECTORY);
    }

    /** Returns the permissions of a new map file. By default it is private to its owner. */
    public Set<PosixFilePermission> filePermissions() {
        return settings.get(MapKeys.FILE_PERMISSIONS);
    }

    /** Returns how long an entry lives after it is written. The default, zero, is for ever. */
    public Duration timeToLive() {
        return settings.get(MapKeys.TIME_TO_LIVE);
    }

    /** Returns the cap on entries. The default, 0, is no cap. */
    public long maxEntries() {
        return settings.get(MapKeys.MAX_ENTRIES);
    }

    /** Returns the cap on the bytes of all entries. The default, 0, is no cap. */
    public long maxBytes() {
        return settings.get(MapKeys.MAX_BYTES);
    }

    /** Returns what a write does at a cap. By default it is refused. */
    public WhenFull whenFull() {
        return settings.get(MapKeys.WHEN_FULL);
    }

    /** Returns whether every read verifies the entry's checksum. It is off by default. */
    public boolean checkedReads() {
        return settings.get(MapKeys.CHECKED_READS);
    }

    /** Returns the time between flushes to disk. The default, zero, leaves that to the operating system. */
    public Duration flushInterval() {
        return settings.get(MapKeys.FLUSH_INTERVAL);
    }

    /** Returns how long a writer waits for a paused process that holds its segment. The default is 30 s. */
    public Duration lockTimeout() {
        return settings.get(MapKeys.LOCK_TIMEOUT);
    }

    /** Returns how long a write waits for its acknowledgement. The default is 5 s. */
    public Duration acknowledgementTimeout() {
        return settings.get(MapKeys.ACKNOWLEDGEMENT_TIMEOUT);
    }

    /** Returns what a write does when that time is up. By default it throws. */
    public OnTimeout onTimeout() {
        return settings.get(MapKeys.ON_TIMEOUT);
    }

    /** Returns whether what is sent to peers goes into the audit log. It is off by default. */
    public boolean enableReplicationLogging() {
        return settings.get(MapKeys.ENABLE_REPLICATION_LOGGING);
    }

    /** Returns the folder of the audit log, with {@code $hostId} unexpanded. */
    public Optional<String> mapLogDirectory() {
        return settings.find(MapKeys.MAP_LOG_DIRECTORY);
    }

    /** Returns how often the audit log starts a new file. The default is daily. */
    public LogRollCycle logRollCycle() {
        return settings.get(MapKeys.LOG_ROLL_CYCLE);
    }

    /** Returns the age at which audit files are deleted. The default, zero, keeps them. */
    public Duration logRetentionAge() {
        return settings.get(MapKeys.LOG_RETENTION_AGE);
    }

    /** Returns the size of the audit log above which its oldest files are deleted. The default, 0, keeps them. */
    public long logRetentionSize() {
        return settings.get(MapKeys.LOG_RETENTION_SIZE);
    }

    /** Returns what happens when the audit log cannot be written. By default sending pauses. */
    public OnLogFailure onLogFailure() {
        return settings.get(MapKeys.ON_LOG_FAILURE);
    }

    /** Returns on how many hosts each key is kept. The default, 0, mirrors the map on all. */
    public int replicationFactor() {
        return settings.get(MapKeys.REPLICATION_FACTOR);
    }

    /** Returns what a partitioned write does when a backup is unreachable. By default it goes on. */
    public OnBackupFailure onBackupFailure() {
        return settings.get(MapKeys.ON_BACKUP_FAILURE);
    }

    /** Returns whether a local backup may answer reads, which may then be stale. It is off by default. */
    public boolean readFromBackup() {
        return settings.get(MapKeys.READ_FROM_BACKUP);
    }

    /** Returns how many entries of a moving slot are acknowledged together. The default is 1,000. */
    public int migrationChunkEntries() {
        return settings.get(MapKeys.MIGRATION_CHUNK_ENTRIES);
    }

    /** Returns the cap on what a host sends for moving slots. The default is 64 MiB; 0 is no cap. */
    public long migrationBytesPerSecond() {
        return settings.get(MapKeys.MIGRATION_BYTES_PER_SECOND);
    }

    /** Returns a builder that starts from these values. */
    public Builder toBuilder() {
        return new Builder(title, settings.copy());
    }

    /** Builds a {@link MapConfig}, whose accessors give each key's default. Not thread-safe. */
    public static final class Builder {
        private final String name;
        private final Settings settings;

        private Builder(String name, Settings settings) {
            this.name = name;
            this.settings = settings;
        }

        /** Sets the name of the keys' class. */
        public Builder keyClass(String value) {
            return set(MapKeys.KEY_CLASS, value);
        }

        /** Sets the name of the values' class. */
        public Builder valueClass(String value) {
            return set(MapKeys.VALUE_CLASS, value);
        }

        /** Sets the expected number of entries. */
        public Builder entries(long value) {
            return set(MapKeys.ENTRIES, value);
        }

        /** Sets the average key size that Chronicle Map files state. */
        public Builder averageKeySize(long value) {
            return set(MapKeys.AVERAGE_KEY_SIZE, value);
        }

        /** Sets the average value size that Chronicle Map files state. */
        public Builder averageValueSize(long value) {
            return set(MapKeys.AVERAGE_VALUE_SIZE, value);
        }

        /** Sets the folder of the map file, with {@code $hostId} unexpanded. */
        public Builder mapFileDataDirectory(String value) {
            return set(MapKeys.MAP_FILE_DATA_DIRECTORY, value);
        }

        /** Sets the permissions of a new map file. */
        public Builder filePermissions(Set<PosixFilePermission> value) {
            return set(MapKeys.FILE_PERMISSIONS, value);
        }

        /** Sets how long an entry lives after it is written. */
        public Builder timeToLive(Duration value) {
            return set(MapKeys.TIME_TO_LIVE, value);
        }

        /** Sets the cap on entries. */
        public Builder maxEntries(long value) {
            return set(MapKeys.MAX_ENTRIES, value);
        }

        /** Sets the cap on the bytes of all entries. */
        public Builder maxBytes(long value) {
            return set(MapKeys.MAX_BYTES, value);
        }

        /** Sets what a write does at a cap. */
        public Builder whenFull(WhenFull value) {
            return set(MapKeys.WHEN_FULL, value);
        }

        /** Sets whether every read verifies the entry's checksum. */
        public Builder checkedReads(boolean value) {
            return set(MapKeys.CHECKED_READS, value);
        }

        /** Sets the time between flushes to disk. */
        public Builder flushInterval(Duration value) {
            return set(MapKeys.FLUSH_INTERVAL, value);
        }

        /** Sets how long a writer waits for a paused process that holds its segment. */
        public Builder lockTimeout(Duration value) {
            return set(MapKeys.LOCK_TIMEOUT, value);
        }

        /** Sets how long a write waits for its acknowledgement. */
        public Builder acknowledgementTimeout(Duration value) {
            return set(MapKeys.ACKNOWLEDGEMENT_TIMEOUT, value);
        }

        /** Sets what a write does when that time is up. */
        public Builder onTimeout(OnTimeout value) {
            return set(MapKeys.ON_TIMEOUT, value);
        }

        /** Sets whether what is sent to peers goes into the audit log. */
        public Builder enableReplicationLogging(boolean value) {
            return set(MapKeys.ENABLE_REPLICATION_LOGGING, value);
        }

        /** Sets the folder of the audit log, with {@code $hostId} unexpanded. */
        public Builder mapLogDirectory(String value) {
            return set(MapKeys.MAP_LOG_DIRECTORY, value);
        }

        /** Sets how often the audit log starts a new file. */
        public Builder logRollCycle(LogRollCycle value) {
            return set(MapKeys.LOG_ROLL_CYCLE, value);
        }

        /** Sets the age at which audit files are deleted. */
        public Builder logRetentionAge(Duration value) {
            return set(MapKeys.LOG_RETENTION_AGE, value);
        }

        /** Sets the size of the audit log above which its oldest files are deleted. */
        public Builder logRetentionSize(long value) {
            return set(MapKeys.LOG_RETENTION_SIZE, value);
        }

        /** Sets what happens when the audit log cannot be written. */
        public Builder onLogFailure(OnLogFailure value) {
            return set(MapKeys.ON_LOG_FAILURE, value);
        }

        /** Sets on how many hosts each key is kept. */
        public Builder replicationFactor(int value) {
            return set(MapKeys.REPLICATION_FACTOR, value);
        }

        /** Sets what a partitioned write does when a backup is unreachable. */
        public Builder onBackupFailure(OnBackupFailure value) {
            return set(MapKeys.ON_BACKUP_FAILURE, value);
        }

        /** Sets whether a local backup may answer reads, which may then be stale. */
        public Builder readFromBackup(boolean value) {
            return set(MapKeys.READ_FROM_BACKUP, value);
        }

        /** Sets how many entries of a moving slot are acknowledged together. */
        public Builder migrationChunkEntries(int value) {
            return set(MapKeys.MIGRATION_CHUNK_ENTRIES, value);
        }

        /** Sets the cap on what a host sends for moving slots. */
        public Builder migrationBytesPerSecond(long value) {
            return set(MapKeys.MIGRATION_BYTES_PER_SECOND, value);
        }

        /** Sets what a write waits for. */
        public Builder acknowledgement(Acknowledgement value) {
            set(MapKeys.QUORUM_SIZE, 0);
            if (value.equals(Acknowledgement.ASYNC)) {
                return set(MapKeys.ACKNOWLEDGEMENT, Mode.ASYNC);
            } else if (value.equals(Acknowledgement.ONE)) {
                return set(MapKeys.ACKNOWLEDGEMENT, Mode.ONE);
            } else if (value.equals(Acknowledgement.ALL)) {
                return set(MapKeys.ACKNOWLEDGEMENT, Mode.ALL);
            } else if (!value.equals(Acknowledgement.QUORUM)) {
                set(MapKeys.QUORUM_SIZE, value.peersNeeded(HostConfig.MAX_HOST_ID) + 1);
            }
            return set(MapKeys.ACKNOWLEDGEMENT, Mode.QUORUM);
        }

        /** Returns the config. Rules that span keys are checked when the cluster is built. */
        public MapConfig build() {
            return new MapConfig(name, settings.copy());
        }

        private <T> Builder set(Key<T> key, T value) {
            settings.set(key, value);
            return this;
        }
    }
}

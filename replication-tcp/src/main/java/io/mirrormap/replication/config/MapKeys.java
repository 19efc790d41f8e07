package io.mirrormap.replication.config;

import io.mirrormap.OnTimeout;
import io.mirrormap.WhenFull;
import io.mirrormap.replication.config.MapConfig.LogRollCycle;
import io.mirrormap.replication.config.MapConfig.OnBackupFailure;
import io.mirrormap.replication.config.MapConfig.OnLogFailure;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** The keys of a map's section, in the order in which they are printed. */
final class MapKeys {
    static final Key<String> KEY_CLASS = new Key<>("keyClass", Syntax.CLASS_NAME, null);
    static final Key<String> VALUE_CLASS = new Key<>("valueClass", Syntax.CLASS_NAME, null);
    static final Key<Long> ENTRIES = new Key<>("entries", Quantities.COUNT, 0L);
    static final Key<Long> AVERAGE_KEY_SIZE = new Key<>("averageKeySize", Quantities.SIZE, 0L);
    static final Key<Long> AVERAGE_VALUE_SIZE = new Key<>("averageValueSize", Quantities.SIZE, 0L);
    static final Key<String> MAP_FILE_DATA_DIRECTORY = new Key<>("mapFileDataDirectory", Syntax.PATH, "data/$hostId");
    static final Key<Set<PosixFilePermission>> FILE_PERMISSIONS = new Key<>(
            "filePermissions",
            Syntax.PERMISSIONS,
            Set.of(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE));
    static final Key<Duration> TIME_TO_LIVE = new Key<>("timeToLive", Quantities.DURATION, Duration.ZERO);
    static final Key<Long> MAX_ENTRIES = new Key<>("maxEntries", Quantities.COUNT, 0L);
    static final Key<Long> MAX_BYTES = new Key<>("maxBytes", Quantities.SIZE, 0L);
    static final Key<WhenFull> WHEN_FULL = new Key<>("whenFull", Syntax.oneOf(WhenFull.class), WhenFull.REFUSE);
    static final Key<Boolean> CHECKED_READS = new Key<>("checkedReads", Syntax.FLAG, false);
    static final Key<Duration> FLUSH_INTERVAL = new Key<>("flushInterval", Quantities.DURATION, Duration.ZERO);
    static final Key<Duration> LOCK_TIMEOUT = new Key<>("lockTimeout", Quantities.TIMEOUT, Duration.ofSeconds(30));
    static final Key<Mode> ACKNOWLEDGEMENT = new Key<>("acknowledgement", Syntax.oneOf(Mode.class), null);
    static final Key<Integer> QUORUM_SIZE = new Key<>("quorumSize", Quantities.between(0, HostConfig.MAX_HOST_ID), 0);
    static final Key<Duration> ACKNOWLEDGEMENT_TIMEOUT =
            new Key<>("acknowledgementTimeout", Quantities.TIMEOUT, Duration.ofSeconds(5));
    static final Key<OnTimeout> ON_TIMEOUT = new Key<>("onTimeout", Syntax.oneOf(OnTimeout.class), OnTimeout.THROW);
    static final Key<Boolean> ENABLE_REPLICATION_LOGGING = new Key<>("enableReplicationLogging", Syntax.FLAG, false);
    static final Key<String> MAP_LOG_DIRECTORY = new Key<>("mapLogDirectory", Syntax.PATH, null);
    static final Key<LogRollCycle> LOG_ROLL_CYCLE =
            new Key<>("logRollCycle", Syntax.oneOf(LogRollCycle.class), LogRollCycle.DAILY);
    static final Key<Duration> LOG_RETENTION_AGE = new Key<>("logRetentionAge", Quantities.DURATION, Duration.ZERO);
    static final Key<Long> LOG_RETENTION_SIZE = new Key<>("logRetentionSize", Quantities.SIZE, 0L);
    static final Key<OnLogFailure> ON_LOG_FAILURE =
            new Key<>("onLogFailure", Syntax.oneOf(OnLogFailure.class), OnLogFailure.PAUSE);
    static final Key<Integer> REPLICATION_FACTOR =
            new Key<>("replicationFactor", Quantities.between(0, HostConfig.MAX_HOST_ID), 0);
    static final Key<OnBackupFailure> ON_BACKUP_FAILURE =
            new Key<>("onBackupFailure", Syntax.oneOf(OnBackupFailure.class), OnBackupFailure.CONTINUE);
    static final Key<Boolean> READ_FROM_BACKUP = new Key<>("readFromBackup", Syntax.FLAG, false);
    static final Key<Integer> MIGRATION_CHUNK_ENTRIES =
            new Key<>("migrationChunkEntries", Quantities.between(1, 1_000_000), 1000);
    static final Key<Long> MIGRATION_BYTES_PER_SECOND =
            new Key<>("migrationBytesPerSecond", Quantities.RATE, 64L << 20);
    static final List<Key<?>> ALL = List.of(
            KEY_CLASS,
            VALUE_CLASS,
            ENTRIES,
            AVERAGE_KEY_SIZE,
            AVERAGE_VALUE_SIZE,
            MAP_FILE_DATA_DIRECTORY,
            FILE_PERMISSIONS,
            TIME_TO_LIVE,
            MAX_ENTRIES,
            MAX_BYTES,
            WHEN_FULL,
            CHECKED_READS,
            FLUSH_INTERVAL,
            LOCK_TIMEOUT,
            ACKNOWLEDGEMENT,
            QUORUM_SIZE,
            ACKNOWLEDGEMENT_TIMEOUT,
            ON_TIMEOUT,
            ENABLE_REPLICATION_LOGGING,
            MAP_LOG_DIRECTORY,
            LOG_ROLL_CYCLE,
            LOG_RETENTION_AGE,
            LOG_RETENTION_SIZE,
            ON_LOG_FAILURE,
            REPLICATION_FACTOR,
            ON_BACKUP_FAILURE,
            READ_FROM_BACKUP,
            MIGRATION_CHUNK_ENTRIES,
            MIGRATION_BYTES_PER_SECOND);

    /** The values of the key {@code acknowledgement}. */
    enum Mode {
        ASYNC,
        ONE,
        QUORUM,
        ALL
    }

    private MapKeys() {}
}

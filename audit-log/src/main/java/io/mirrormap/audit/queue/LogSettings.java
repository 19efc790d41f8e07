package io.mirrormap.audit.queue;

import io.mirrormap.replication.config.MapConfig;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Set;
import net.openhft.chronicle.queue.RollCycle;
import net.openhft.chronicle.queue.RollCycles;
import net.openhft.chronicle.queue.rollcycles.LegacyRollCycles;

/** What all the maps that log to one folder must agree on. A retention of zero keeps everything. */
record LogSettings(
        Path folder,
        int hostId,
        MapConfig.LogRollCycle roll,
        Duration retentionAge,
        long retentionBytes,
        Set<PosixFilePermission> filePermissions) {
    static LogSettings of(MapConfig map, int hostId) {
        return new LogSettings(
                map.logDirectory(hostId).orElseThrow().normalize(),
                hostId,
                map.logRollCycle(),
                map.logRetentionAge(),
                map.logRetentionSize(),
                map.filePermissions());
    }

    RollCycle rollCycle() {
        return switch (roll) {
            case MINUTELY -> LegacyRollCycles.MINUTELY;
            case HOURLY -> RollCycles.FAST_HOURLY;
            case DAILY -> RollCycles.FAST_DAILY;
        };
    }

    /** The log holds the map's values, so only those who may read the map's file may enter its folder. */
    Set<PosixFilePermission> folderPermissions() {
        return PosixFilePermissions.fromString("rwx"
                + (filePermissions.contains(PosixFilePermission.GROUP_READ) ? "r-x" : "---")
                + (filePermissions.contains(PosixFilePermission.OTHERS_READ) ? "r-x" : "---"));
    }
}

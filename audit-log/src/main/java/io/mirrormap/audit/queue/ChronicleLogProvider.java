package io.mirrormap.audit.queue;

import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.AuditLogProvider;
import java.time.Duration;
import java.util.function.Supplier;

/** What a node finds through {@code ServiceLoader}. */
public final class ChronicleLogProvider implements AuditLogProvider {
    private static final Duration STALL_LIMIT = Duration.ofSeconds(5);

    @Override
    public void checkRuntime() {
        ChronicleRuntime.prepare();
    }

    @Override
    public OpenLog open(
            MapConfig map, int hostId, Supplier<String> keyShape, Supplier<String> valueShape, Runnable wake) {
        checkRuntime();
        Journal journal = Journal.acquire(LogSettings.of(map, hostId), System::currentTimeMillis);
        return BufferedLog.start(
                journal, new Source(map.name(), keyShape, valueShape), map.onLogFailure(), STALL_LIMIT, wake);
    }
}

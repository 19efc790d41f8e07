package io.mirrormap.replication.spi;

import io.mirrormap.replication.config.MapConfig;
import java.util.function.Supplier;

/** Found through {@code ServiceLoader} when a map has {@code enableReplicationLogging}. */
public interface AuditLogProvider {
    /**
     * Fails, with the cure, if this JVM cannot write a log. Called while the node starts, even if it only stands by.
     */
    void checkRuntime();

    /**
     * Opens one map's log, once this process replicates its host. May block.
     *
     * @param keyShape the map's key shape, empty until it is known; any thread may ask
     * @param valueShape the same for its values, whose shape may also grow
     * @param wake makes the replicator thread run a duty cycle; any thread may call it
     */
    OpenLog open(MapConfig map, int hostId, Supplier<String> keyShape, Supplier<String> valueShape, Runnable wake);

    /** A log, as the node that opened it sees it. */
    interface OpenLog extends AuditLog, AutoCloseable {
        /** Why the log cannot be written, or the empty string. Any thread may ask. */
        String problem();

        /** Called after the replicator thread has stopped. May block. */
        @Override
        void close();
    }
}

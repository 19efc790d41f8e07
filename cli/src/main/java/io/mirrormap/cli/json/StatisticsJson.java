package io.mirrormap.cli.json;

import com.fasterxml.jackson.core.JsonGenerator;
import io.mirrormap.MapStatistics;
import java.io.IOException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A map's statistics under the same names in {@code stat --json} and in {@code /status.json}. */
public final class StatisticsJson {
    private StatisticsJson() {}

    /** Adds how a peer stands to the object being written. */
    public static void writeLinkFields(JsonGenerator json, String state, long lag, @Nullable Instant lastContact)
            throws IOException {
        json.writeStringField("state", state);
        json.writeNumberField("lag", lag);
        json.writeStringField("lastContact", lastContact == null ? null : lastContact.toString());
    }

    /** Adds the statistics to the object being written. */
    public static void writeFields(JsonGenerator json, MapStatistics statistics) throws IOException {
        json.writeNumberField("entries", statistics.entries());
        json.writeNumberField("tombstones", statistics.tombstones());
        json.writeNumberField("entryBytes", statistics.entryBytes());
        json.writeNumberField("fileBytes", statistics.fileBytes());
        json.writeNumberField("changes", statistics.changes());
        json.writeNumberField("recoveries", statistics.recoveries());
        json.writeNumberField("damagedEntries", statistics.damagedEntries());
        json.writeNumberField("evictions", statistics.evictions());
        json.writeNumberField("expirations", statistics.expirations());
        json.writeNumberField("acknowledgementTimeouts", statistics.acknowledgementTimeouts());
    }
}

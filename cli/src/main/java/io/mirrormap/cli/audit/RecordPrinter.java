package io.mirrormap.cli.audit;

import com.fasterxml.jackson.core.JsonGenerator;
import io.mirrormap.audit.AuditEvent;
import io.mirrormap.audit.AuditGap;
import io.mirrormap.audit.AuditRecord;
import io.mirrormap.cli.json.Json;
import io.mirrormap.cli.json.ValueFormat;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.codec.DecodeException;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Base64;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes one record to a line, as text or as JSON. Bytes that their shape does not explain are shown in Base64. */
final class RecordPrinter implements AutoCloseable {
    private static final int FRACTION_DIGITS = 6;
    private static final DateTimeFormatter TIME =
            new DateTimeFormatterBuilder().appendInstant(FRACTION_DIGITS).toFormatter(Locale.ROOT);

    private final JsonGenerator out;
    private final boolean json;
    private final Map<String, ValueFormat> formats = new HashMap<>();

    RecordPrinter(OutputStream out, boolean json) throws IOException {
        this.out = Json.lines(out);
        this.json = json;
    }

    void print(AuditRecord record) throws IOException {
        if (json) {
            writeJson(record);
        } else {
            out.writeRaw(Text.printable(TIME.format(record.time()) + "  " + record.map() + "  " + describe(record)));
        }
        out.writeRaw('\n');
    }

    void flush() throws IOException {
        out.flush();
    }

    @Override
    public void close() throws IOException {
        out.close();
    }

    private String describe(AuditRecord record) {
        if (record instanceof AuditGap gap) {
            return gap.hostId() + "  GAP: " + Text.count(gap.missingEvents(), "event", "events")
                    + " sent but not logged, until " + TIME.format(gap.until());
        }
        AuditEvent event = (AuditEvent) record;
        String route = event.hostId() + " -> " + event.targetHostId() + "  " + reason(event);
        String key = text(event.keyShape(), event.keyBytes());
        return event.isRemove()
                ? route + "  remove " + key
                : route + "  put " + key + " = " + text(event.valueShape(), event.valueBytes())
                        + event.expiry()
                                .map(time -> "  expires " + TIME.format(time))
                                .orElse("");
    }

    private void writeJson(AuditRecord record) throws IOException {
        out.writeStartObject();
        writeTime("time", record.time());
        out.writeStringField("map", record.map());
        out.writeNumberField("hostId", record.hostId());
        if (record instanceof AuditGap gap) {
            out.writeStringField("type", "gap");
            out.writeNumberField("missingEvents", gap.missingEvents());
            writeTime("until", gap.until());
        } else {
            writeEvent((AuditEvent) record);
        }
        out.writeEndObject();
    }

    private void writeEvent(AuditEvent event) throws IOException {
        out.writeStringField("type", event.isRemove() ? "remove" : "put");
        out.writeNumberField("targetHostId", event.targetHostId());
        out.writeStringField("reason", reason(event));
        out.writeNumberField("originHostId", event.originHostId());
        writeTime("stamp", event.stamp());
        if (event.expiry().isPresent()) {
            writeTime("expires", event.expiry().get());
        }
        writeBytes("key", event.keyShape(), event.keyBytes());
        if (!event.isRemove()) {
            writeBytes("value", event.valueShape(), event.valueBytes());
        }
    }

    private void writeTime(String name, Instant time) throws IOException {
        out.writeStringField(name, TIME.format(time));
    }

    private void writeBytes(String name, String shape, byte[] bytes) throws IOException {
        Object value = decode(shape, bytes);
        if (value == null) {
            out.writeStringField(name + "Base64", Base64.getEncoder().encodeToString(bytes));
        } else {
            out.writeFieldName(name);
            format(shape).write(out, value);
        }
    }

    private String text(String shape, byte[] bytes) {
        Object value = decode(shape, bytes);
        return value == null
                ? "base64:" + Base64.getEncoder().encodeToString(bytes)
                : format(shape).toText(value);
    }

    private @Nullable Object decode(String shape, byte[] bytes) {
        try {
            return shape.isEmpty() ? null : format(shape).decode(bytes, 0, bytes.length);
        } catch (DecodeException newerThanItsShape) {
            return null;
        }
    }

    private ValueFormat format(String shape) {
        return formats.computeIfAbsent(shape, ValueFormat::of);
    }

    private static String reason(AuditEvent event) {
        return event.reason().name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}

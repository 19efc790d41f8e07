package io.mirrormap.cli.audit;

import io.mirrormap.audit.AuditEvent;
import io.mirrormap.audit.AuditGap;
import io.mirrormap.audit.AuditRecord;
import io.mirrormap.cli.json.ValueFormat;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Text;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that pick records. A gap passes the key and peer filters, since it may hide a matching event. */
final class Selection {
    @Option(names = "--map", paramLabel = "NAME", description = "Only this map.")
    private @Nullable String map;

    @Option(names = "--key", paramLabel = "KEY", description = "Only this key, written as for 'get'.")
    private @Nullable String key;

    @Option(names = "--peer", paramLabel = "ID", description = "Only what was sent to this host.")
    private @Nullable Integer peer;

    @Option(
            names = "--from",
            paramLabel = "TIME",
            converter = Moments.class,
            description = "Only from this time on: 2026-03-01T12:00:00Z, 2026-03-01 (UTC), or 10m for ten minutes ago.")
    private Instant from = Instant.MIN;

    @Option(
            names = "--until",
            paramLabel = "TIME",
            converter = Moments.class,
            description = "Only up to and including this time.")
    private Instant until = Instant.MAX;

    private final SortedSet<String> mapsSeen = new TreeSet<>();
    private final Map<String, Optional<byte[]>> keyByShape = new HashMap<>();
    private String keyProblem = "";

    void check() {
        if (from.isAfter(until)) {
            throw new CommandException("--from (" + from + ") is after --until (" + until + ")");
        }
    }

    /** Whether nothing that is logged from now on can match. */
    boolean hasEnded() {
        return Instant.now().isAfter(until);
    }

    boolean test(AuditRecord record) {
        mapsSeen.add(record.map());
        Instant last = record instanceof AuditGap gap ? gap.until() : record.time();
        if ((map != null && !map.equals(record.map()))
                || last.isBefore(from)
                || record.time().isAfter(until)) {
            return false;
        }
        return !(record instanceof AuditEvent event)
                || ((peer == null || peer == event.targetHostId()) && hasKey(event));
    }

    /** Throws if nothing matched because of a mistake in an option. */
    void explainEmptyResult() {
        if (map != null && !mapsSeen.isEmpty() && !mapsSeen.contains(map)) {
            throw new CommandException(
                    "the log has no map " + Text.quoted(map) + "; it has " + String.join(", ", mapsSeen));
        }
        if (!keyProblem.isEmpty() && keyByShape.values().stream().allMatch(Optional::isEmpty)) {
            throw new CommandException("--key: " + keyProblem);
        }
    }

    private boolean hasKey(AuditEvent event) {
        String text = key;
        return text == null
                || keyByShape
                        .computeIfAbsent(event.keyShape(), shape -> encode(text, shape))
                        .filter(bytes -> Arrays.equals(bytes, event.keyBytes()))
                        .isPresent();
    }

    /** One folder can hold maps with keys of several types, and the text need only fit one. */
    private Optional<byte[]> encode(String text, String shape) {
        ValueFormat format = ValueFormat.of(shape);
        try {
            return Optional.of(format.encode(format.fromText(text)));
        } catch (IllegalArgumentException e) {
            keyProblem = String.valueOf(e.getMessage());
            return Optional.empty();
        }
    }
}

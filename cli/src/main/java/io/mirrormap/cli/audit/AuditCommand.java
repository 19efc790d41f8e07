package io.mirrormap.cli.audit;

import io.mirrormap.audit.AuditReader;
import io.mirrormap.audit.AuditRecord;
import io.mirrormap.audit.AuditReplay;
import io.mirrormap.audit.DamagedLogException;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Progress;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Shows or replays what a host sent to its peers. */
@Command(
        name = "audit",
        description = {
            "Show what hosts sent to their peers, or replay it into a new map file.",
            "A host sends the latest state of each key, so the log does not hold every put.",
            "Exits 1 if damaged records had to be left out."
        },
        sortOptions = false,
        footer = {
            "%nExample:",
            "  mirrormap audit logs/1 --key EUR/USD --peer 2 --from 10m",
            "  mirrormap audit logs --until 2026-03-01T12:00:00Z --replay noon.mirror"
        })
public final class AuditCommand extends Subcommand {
    private static final long POLL_MS = 50;
    private static final int MAX_SHOWN_PROBLEMS = 20;

    @Parameters(paramLabel = "DIR", description = "A mapLogDirectory, or the folder above those of several hosts.")
    private Path directory;

    @Mixin
    private final Selection selection = new Selection();

    @Option(names = "--limit", paramLabel = "N", description = "Stop after this many records.")
    private long limit = Long.MAX_VALUE;

    @Option(
            names = {"-f", "--follow"},
            description = "Go on to show new records as they are logged.")
    private boolean follow;

    @Option(names = "--json", description = "Write one JSON object to a line.")
    private boolean json;

    @Option(names = "--replay", paramLabel = "MAP", description = "Apply the events to this new map file instead.")
    private @Nullable Path replay;

    private long damagedParts;

    @Override
    public Integer call() throws IOException, InterruptedException {
        selection.check();
        if (limit < 1) {
            throw new CommandException("--limit must be 1 or more");
        }
        if (replay != null && (follow || json || limit != Long.MAX_VALUE)) {
            throw new CommandException("--replay cannot be combined with --follow, --json or --limit");
        }
        try (AuditReader reader = AuditReader.open(directory)) {
            if (replay == null) {
                show(reader);
            } else {
                replay(reader, replay);
            }
        }
        return damagedParts == 0 ? OK : NO;
    }

    private void show(AuditReader reader) throws IOException, InterruptedException {
        long shown = 0;
        try (RecordPrinter printer = new RecordPrinter(terminal().outBytes(), json)) {
            while (shown < limit) {
                AuditRecord record = next(reader, printer);
                if (record == null) {
                    if (!follow || selection.hasEnded()) {
                        break;
                    }
                    printer.flush();
                    Thread.sleep(POLL_MS);
                } else if (selection.test(record)) {
                    printer.print(record);
                    shown++;
                }
            }
        }
        if (shown == 0) {
            selection.explainEmptyResult();
            terminal().err().println("no records match");
        }
    }

    private @Nullable AuditRecord next(AuditReader reader, RecordPrinter printer) throws IOException {
        while (true) {
            try {
                return reader.next();
            } catch (DamagedLogException e) {
                printer.flush();
                reportDamage(String.valueOf(e.getMessage()));
            }
        }
    }

    private void reportDamage(String problem) {
        if (++damagedParts <= MAX_SHOWN_PROBLEMS) {
            terminal()
                    .err()
                    .println("mirrormap: " + Text.printable(problem) + "; that part is left out"
                            + (damagedParts == MAX_SHOWN_PROBLEMS ? ", and no more are listed" : ""));
        }
    }

    private void replay(AuditReader reader, Path file) {
        AuditReplay.Result result;
        AtomicLong read = new AtomicLong();
        try (Progress progress = terminal().progress("replaying", 0)) {
            result = AuditReplay.into(file, reader, record -> {
                progress.update(read.incrementAndGet());
                return selection.test(record);
            });
        } catch (IllegalArgumentException e) {
            selection.explainEmptyResult();
            throw new CommandException(e.getMessage() + "; choose with --map, --from and --until", e);
        }
        terminal()
                .out()
                .println("replayed " + Text.count(result.events(), "event", "events") + " into "
                        + Text.printable(file.toString()) + ", which holds " + Text.entries(result.entries()));
        result.problems().forEach(this::reportDamage);
        if (result.missingEvents() > 0) {
            terminal()
                    .err()
                    .println("the log has gaps of " + Text.count(result.missingEvents(), "event", "events")
                            + " in that time, so keys may be stale or missing");
        }
    }
}

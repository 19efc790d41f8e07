package io.mirrormap.cli.transfer;

import io.mirrormap.cli.map.TypeOptions;
import io.mirrormap.cli.map.Types;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Failures;
import io.mirrormap.cli.terminal.Progress;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.commons.io.input.BoundedInputStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code mirrormap load}. */
@Command(
        name = "load",
        customSynopsis = "mirrormap load [OPTIONS] MAP [INPUT]",
        description = {
            "Put entries from JSON Lines or CSV into a map.",
            "Makes the map if there is none, and leaves its other keys alone. Stops at the first bad line; mend it and"
                    + " load again."
        },
        footer = {
            "%nExample:",
            "  mirrormap load copy.mirror fx.jsonl",
            "  mirrormap load fx.mirror rates.csv --key-column Pair --value-column Rate --value-type Double"
        })
public final class LoadCommand extends Subcommand {
    enum Format {
        JSONL,
        CSV
    }

    @Parameters(index = "0", paramLabel = "MAP", description = "The map file.")
    Path map;

    @Parameters(index = "1", arity = "0..1", paramLabel = "INPUT", description = "A file (default: standard input).")
    String input = "-";

    @Option(names = "--format", paramLabel = "jsonl|csv", description = "The input's format (default: detected).")
    @Nullable
    Format format;

    @Option(names = "--encoding", paramLabel = "NAME", description = "Such as windows-1252 (default: any Unicode).")
    @Nullable
    String encoding;

    @Option(names = "--skip-bad-lines", description = "Report each bad line, load the others, and exit 1.")
    boolean skipBadLines;

    @Option(names = "--dry-run", description = "Check the input and write nothing.")
    boolean dryRun;

    @Mixin
    TypeOptions typeOptions;

    @ArgGroup(validate = false, heading = "%nFor CSV:%n")
    CsvOptions csv = new CsvOptions();

    private long badLines;

    @Override
    public Integer call() throws IOException {
        boolean piped = input.equals("-");
        try (InputStream source = piped ? terminal().in() : new FileInputStream(input);
                Destination destination = new Destination(map, typeOptions.types(), dryRun)) {
            BoundedInputStream counted =
                    BoundedInputStream.builder().setInputStream(source).get();
            InputText text = new InputText(counted, name(), charset());
            long size = piped ? 0 : Files.size(Path.of(input));
            try (Progress progress = terminal().progress(dryRun ? "checking" : "loading", size)) {
                Consumer<String> remarks = remark -> {
                    progress.wipe();
                    terminal().err().println(Text.printable(remark));
                };
                copy(
                        reader(text, destination, remarks),
                        destination,
                        remarks,
                        () -> progress.update(size == 0 ? destination.written() : counted.getCount()));
                if (badLines == 0 || destination.written() > 0) {
                    destination.finish();
                }
            }
            terminal().out().println(Text.printable(summary(destination)));
            return badLines == 0 ? OK : NO;
        }
    }

    private void copy(RowReader rows, Destination destination, Consumer<String> remarks, Runnable afterEach) {
        while (true) {
            try {
                Row row = rows.next();
                if (row == null) {
                    return;
                }
                destination.write(row);
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                String problem = name() + ":" + rows.line() + ": " + Failures.describe(e);
                if (!skipBadLines || !(e instanceof IllegalArgumentException)) {
                    throw new CommandException(problem + ". " + account(destination), e);
                }
                badLines++;
                remarks.accept(problem);
            }
            afterEach.run();
        }
    }

    private RowReader reader(InputText text, Destination destination, Consumer<String> remarks) {
        try {
            String start = text.preview().strip();
            if (start.isEmpty()) {
                remarks.accept(name() + " is empty");
            }
            if (start.isEmpty() || formatOf(start) == Format.JSONL) {
                return new JsonLines(text, destination::settle);
            }
            return new CsvRows(
                    text, destination.settle(Types.UNKNOWN), csv, remark -> remarks.accept(name() + ": " + remark));
        } catch (IOException e) {
            throw new CommandException(name() + ": " + Failures.describe(e) + ". Nothing was loaded.", e);
        }
    }

    private Format formatOf(String start) {
        if (format != null) {
            return format;
        }
        String file = input.toLowerCase(Locale.ROOT);
        boolean json = start.matches("(?s)(\\[\\s*)?\\{\\s*\".*") || file.matches(".*\\.(jsonl?|ndjson)");
        return json ? Format.JSONL : Format.CSV;
    }

    private @Nullable Charset charset() {
        try {
            return encoding == null ? null : Charset.forName(encoding);
        } catch (IllegalArgumentException e) {
            throw new CommandException(
                    "--encoding " + encoding + " is not known; try windows-1252, ISO-8859-15, Shift_JIS or x-MacRoman",
                    e);
        }
    }

    private String name() {
        return input.equals("-") ? "standard input" : input;
    }

    private String account(Destination destination) {
        return dryRun || destination.written() == 0
                ? "Nothing was loaded."
                : "Loaded " + Text.entries(destination.written()) + " above this line, and nothing from it on.";
    }

    private String summary(Destination destination) {
        return (dryRun ? "would load " : "loaded ") + Text.entries(destination.written()) + " into " + map
                + (dryRun || destination.written() == 0 ? "" : ", which now holds " + Text.count(destination.size()))
                + (destination.expired() == 0 ? "" : "; left out " + Text.count(destination.expired()) + " expired")
                + (badLines == 0 ? "" : "; skipped " + Text.count(badLines, "bad line", "bad lines"));
    }
}

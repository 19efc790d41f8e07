package io.mirrormap.benchmarks;

import io.mirrormap.benchmarks.harness.Effort;
import io.mirrormap.benchmarks.report.Row;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code bin/benchmark} command. */
@Command(
        name = "benchmark",
        sortOptions = false,
        description = "Measures MirrorMap beside its peers, and prints each ratio with its error, met or missed.",
        footer = {
            "",
            "Exits 0 if every measurement ran, whatever the verdicts, and 1 if one failed.",
            "Example: bin/benchmark --quick get 'put/text/*/1t' stream"
        })
public final class Main implements Callable<Integer> {
    private static final long ROOM_NEEDED_BYTES = 6L << 30;

    /** What fits in five minutes. */
    private static final String QUICK_ROWS = "get put stream visible";

    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "ROW", description = "Only the rows with this id or under it; * stands for any text.")
    private List<String> selection = new ArrayList<>();

    @Option(
            names = "--quick",
            description = "Shorter rounds and, unless rows are named, the main ones only: under five minutes.")
    private boolean quick;

    @Option(names = "--smoke", description = "Tiny sizes, only to see that everything runs.")
    private boolean smoke;

    @Option(names = "--list", description = "List the rows, and measure nothing.")
    private boolean list;

    @Option(
            names = "--without",
            paramLabel = "REGEX",
            description = "Leave out the jobs whose log's name has a match, such as 'LMDB|HASH_MAP'.")
    private @Nullable Pattern without;

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "Where the map files go. Default: /dev/shm if it has 6 GiB free, else the temporary folder.")
    private @Nullable Path directory;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Where the tables, the chart and the logs go. Default: benchmarks/target/results.")
    private Path output = Path.of(System.getProperty("mirrormap.results", "results"));

    @Option(
            names = "--jvm",
            paramLabel = "FLAG",
            description = "A flag for every measured JVM, such as a profiler's; {job} becomes the job's name.")
    private List<String> flags = new ArrayList<>();

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(commandLine().execute(arguments));
    }

    static CommandLine commandLine() {
        return new CommandLine(new Main()).setOut(new PrintWriter(System.out, true, StandardCharsets.UTF_8));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Effort effort = smoke ? Effort.SMOKE : quick ? Effort.QUICK : Effort.FULL;
        List<Group> groups = select(
                Stream.concat(new OneHostRows(effort).groups().stream(), new ClusterRows(effort).groups().stream())
                        .toList());
        PrintWriter out = command.commandLine().getOut();
        if (list) {
            groups.forEach(group -> group.rows().forEach(row -> out.printf("%-24s %s%n", row.id(), row.label())));
            return 0;
        }
        Path scratch = Files.createTempDirectory(scratchParent(), "mirrormap-benchmark");
        Session session = new Session(effort, scratch, output, flags, out);
        // Gigabytes in /dev/shm and spinning children must not outlive a Ctrl-C.
        Thread cleaner = new Thread(session::cleanUp);
        Runtime.getRuntime().addShutdownHook(cleaner);
        try {
            return session.run(
                            groups,
                            job -> without == null
                                    || !without.matcher(job.name()).find())
                    ? 0
                    : 1;
        } finally {
            session.cleanUp();
        }
    }

    private List<Group> select(List<Group> groups) {
        if (quick && selection.isEmpty()) {
            selection = List.of(QUICK_ROWS.split(" "));
        }
        for (String wanted : selection) {
            if (groups.stream().flatMap(group -> group.rows().stream()).noneMatch(row -> matches(wanted, row))) {
                throw new ParameterException(
                        command.commandLine(), "No row matches '" + wanted + "'; --list shows them all.");
            }
        }
        Predicate<Row> isSelected =
                row -> selection.isEmpty() || selection.stream().anyMatch(wanted -> matches(wanted, row));
        return groups.stream()
                .map(group -> new Group(
                        group.title(), group.rows().stream().filter(isSelected).toList()))
                .filter(group -> !group.rows().isEmpty())
                .toList();
    }

    private static boolean matches(String wanted, Row row) {
        return row.id()
                .matches(Arrays.stream(wanted.split("\\*", -1))
                        .map(Pattern::quote)
                        .collect(Collectors.joining(".*", "", "(/.*)?")));
    }

    private Path scratchParent() {
        if (directory == null) {
            Path memory = Path.of("/dev/shm");
            return memory.toFile().getUsableSpace() >= ROOM_NEEDED_BYTES
                    ? memory
                    : Path.of(System.getProperty("java.io.tmpdir"));
        }
        if (!Files.isDirectory(directory)) {
            throw new ParameterException(
                    command.commandLine(), "--dir " + directory + " is not a folder; create it first.");
        }
        return directory.toAbsolutePath();
    }
}

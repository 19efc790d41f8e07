package io.mirrormap.cli;

import io.mirrormap.cli.audit.AuditCommand;
import io.mirrormap.cli.cluster.ClusterCommand;
import io.mirrormap.cli.demo.DemoCommand;
import io.mirrormap.cli.map.BackupCommand;
import io.mirrormap.cli.map.CompactCommand;
import io.mirrormap.cli.map.GetCommand;
import io.mirrormap.cli.map.PutCommand;
import io.mirrormap.cli.map.RemoveCommand;
import io.mirrormap.cli.map.StatCommand;
import io.mirrormap.cli.map.VerifyCommand;
import io.mirrormap.cli.node.ConfigCommand;
import io.mirrormap.cli.node.NodeCommand;
import io.mirrormap.cli.node.RepairCommand;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Durations;
import io.mirrormap.cli.terminal.Failures;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Terminal;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.cli.transfer.DumpCommand;
import io.mirrormap.cli.transfer.LoadCommand;
import io.mirrormap.replication.config.ConfigException;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code mirrormap} command: picks the subcommand, and turns every failure into one line and an exit code. */
@Command(
        name = "mirrormap",
        description = "A ConcurrentMap in a memory-mapped file, shared by a host's processes and mirrored over TCP.",
        versionProvider = Main.Version.class,
        synopsisSubcommandLabel = "COMMAND",
        footer = {
            "%nExample:",
            "  mirrormap put fx.mirror EUR/USD 1.16337",
            "  mirrormap get fx.mirror EUR/USD",
            "%nExit codes: 0 done, 1 the answer is no (absent, damaged, different), 2 error.",
            "Each command has its own --help."
        },
        subcommands = {
            DemoCommand.class,
            NodeCommand.class,
            PutCommand.class,
            GetCommand.class,
            RemoveCommand.class,
            DumpCommand.class,
            LoadCommand.class,
            StatCommand.class,
            BackupCommand.class,
            VerifyCommand.class,
            CompactCommand.class,
            AuditCommand.class,
            RepairCommand.class,
            ClusterCommand.class,
            ConfigCommand.class,
        })
public final class Main implements Subcommand.Root {
    private static final int HELP_WIDTH = 100;

    private final Terminal terminal;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            order = Integer.MAX_VALUE,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    Main(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Runs one command and ends the process with its exit code. */
    public static void main(String[] args) {
        System.setProperty("chronicle.analytics.disable", "true");
        System.exit(run(Terminal.ofProcess(), args));
    }

    /** Runs one command on these streams and returns its exit code. */
    public static int run(Terminal terminal, String... args) {
        Main main = new Main(terminal);
        try {
            requireDecoded(args);
            int exitCode = main.commandLine().execute(withHelpAsOption(args));
            if (exitCode != Subcommand.ERROR) {
                terminal.finishOut();
            }
            return exitCode;
        } catch (CommandException | IOException | Error e) {
            return main.fail(e);
        } finally {
            terminal.out().flush();
            terminal.err().flush();
        }
    }

    /** In an ASCII locale the JVM replaces every other character of an argument, and we would store the result. */
    private static void requireDecoded(String[] args) {
        String encoding = System.getProperty("sun.jnu.encoding", "UTF-8");
        if (!encoding.equals("UTF-8") && Arrays.stream(args).anyMatch(arg -> arg.indexOf(Text.REPLACEMENT) >= 0)) {
            throw new CommandException("an argument has characters that this locale (" + encoding
                    + ") cannot pass to Java; set a UTF-8 locale, such as LC_ALL=C.UTF-8");
        }
    }

    /** Lets {@code mirrormap help put} mean {@code mirrormap put --help}. */
    private static String[] withHelpAsOption(String[] args) {
        if (args.length == 0 || !args[0].equals("help")) {
            return args;
        }
        String[] shifted = Arrays.copyOfRange(args, 1, args.length + 1);
        shifted[args.length - 1] = "--help";
        return shifted;
    }

    @Override
    public Terminal terminal() {
        return terminal;
    }

    CommandLine commandLine() {
        return new CommandLine(this)
                .setOut(terminal.out())
                .setErr(terminal.err())
                .setColorScheme(CommandLine.Help.defaultColorScheme(terminal.isScreen() ? Ansi.AUTO : Ansi.OFF))
                .setUsageHelpWidth(HELP_WIDTH)
                .registerConverter(Duration.class, new Durations())
                .setCaseInsensitiveEnumValuesAllowed(true)
                // A key such as @home is a key, not the name of a file of arguments.
                .setExpandAtFiles(false)
                .setParameterExceptionHandler(this::misuse)
                .setExecutionExceptionHandler((failure, command, parsed) -> fail(failure));
    }

    private int misuse(ParameterException mistake, String[] args) {
        CommandLine command = mistake.getCommandLine();
        if (args.length == 0) {
            command.usage(terminal.err());
            return Subcommand.ERROR;
        }
        String message = String.valueOf(mistake.getMessage()).replaceFirst("^Error: ", "");
        if (mistake instanceof UnmatchedArgumentException unmatched) {
            if (!command.getSubcommands().isEmpty() && !unmatched.isUnknownOption()) {
                message = "Unknown command "
                        + Text.quoted(unmatched.getUnmatched().get(0));
            }
            List<String> suggestions = unmatched.getSuggestions();
            message += suggestions.isEmpty() ? "" : " (did you mean " + suggestions.get(0) + "?)";
        }
        print(message + "; see '" + command.getCommandSpec().qualifiedName() + " --help'");
        return Subcommand.ERROR;
    }

    private int fail(Throwable failure) {
        if (System.getenv("MIRRORMAP_DEBUG") != null) {
            failure.printStackTrace(terminal.err());
        }
        if (failure instanceof ConfigException config) {
            config.problems().forEach(this::print);
        } else if (!Failures.isBrokenPipe(failure)) {
            print(Failures.describe(failure));
        }
        return Subcommand.ERROR;
    }

    private void print(String message) {
        terminal.out().flush();
        terminal.err().println("mirrormap: " + Text.printable(message));
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Main.class.getPackage().getImplementationVersion();
            return new String[] {"mirrormap " + (version == null ? "(unpackaged)" : version)};
        }
    }
}

package io.mirrormap.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.stream.Stream;
import org.apache.commons.io.output.BrokenOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine.Model.CommandSpec;

class MainTest {
    static Stream<String> commands() {
        return Cli.commands().map(CommandSpec::qualifiedName);
    }

    @ParameterizedTest
    @MethodSource("commands")
    void everyCommandHasHelpWithAnExample(String command) {
        String help = Cli.run(
                        Stream.of((command + " --help").split(" ")).skip(1).toArray())
                .succeeded();

        assertThat(help).containsPattern("(?s)Examples?:.*" + command);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            stats                                        | did you mean stat?
            config                                       | Missing required subcommand
            get fx.mirror                                | KEY
            put fx.mirror a b c                          | mirrormap put --help
            stat fx.mirror --jsno                        | --json
            put fx.mirror a 1 --ttl 5                    | write it as 500ms
            put fx.mirror a 1 --ttl 6M                   | write it as 500ms
            node --host 1                                | --config
            repair --config c --host 1 --mode all        | incremental
            config check absent.yaml                     | absent.yaml
            load fx.mirror absent.csv                    | absent.csv
            """)
    void mistakeGetsOneLine(String arguments, String cure) {
        assertThat(Cli.run((Object[]) arguments.split(" ")).failed()).containsIgnoringCase(cure);
    }

    @Test
    void errorStaysOneLineWhateverTheUserTyped() {
        assertThat(Cli.run("get", "a\n\033[2Jb", "key").failed()).contains("a\\n\\u001b[2Jb");
    }

    @Test
    void outputThatCannotBeWrittenIsAnError() {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        OutputStream full = new BrokenOutputStream(new IOException("No space left on device"));

        assertThat(Main.run(new Terminal(InputStream.nullInputStream(), full, err, false), "--version"))
                .isEqualTo(2);
        assertThat(err.toString(UTF_8)).isEqualTo("mirrormap: No space left on device\n");
    }

    @Test
    void noArgumentsShowTheCommands() {
        assertThat(Cli.run()).isEqualTo(new Cli(2, "", Cli.run("help").succeeded()));
    }
}

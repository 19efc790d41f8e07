package io.mirrormap.cli.map;

import io.mirrormap.MirrorMap;
import io.mirrormap.cli.map.Target.Access;
import io.mirrormap.cli.terminal.Text;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

/** {@code mirrormap get}. */
@Command(
        name = "get",
        customSynopsis = {
            "mirrormap get [OPTIONS] MAP KEY",
            "   or: mirrormap get [OPTIONS] --config FILE --map NAME KEY"
        },
        description = {"Print a key's value.", "MAP is a map file. Exits 1 if the key is absent."},
        footer = {"%nExample:", "  mirrormap get fx.mirror EUR/USD"})
public final class GetCommand extends KeyCommand {
    @Override
    public Integer call() {
        try (Target target = target("KEY")) {
            Types types = target.types(Access.READ);
            if (!types.isKnown()) {
                return absent();
            }
            try (MirrorMap<Object, Object> map = target.open(types, Access.READ)) {
                Object value = map.get(key(types));
                if (value == null) {
                    return absent();
                }
                String text = types.value().toText(value);
                terminal().out().println(terminal().isScreen() ? printableLines(text) : text);
                return OK;
            }
        }
    }

    private static String printableLines(String text) {
        return text.lines().map(Text::printable).collect(Collectors.joining(System.lineSeparator()));
    }
}

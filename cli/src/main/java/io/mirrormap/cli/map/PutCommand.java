package io.mirrormap.cli.map;

import io.mirrormap.MirrorMap;
import io.mirrormap.cli.map.Target.Access;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Text;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code mirrormap put}. */
@Command(
        name = "put",
        customSynopsis = {
            "mirrormap put [OPTIONS] MAP KEY VALUE",
            "   or: mirrormap put [OPTIONS] --config FILE --map NAME KEY VALUE"
        },
        description = {
            "Store a value.",
            "MAP is a map file, which is made if there is none. Records and collections are written as JSON."
        },
        footer = {
            "%nExample:",
            "  mirrormap put fx.mirror EUR/USD 1.16337",
            "  mirrormap put counts.mirror visits 42 --value-type Long --ttl 1h"
        })
public final class PutCommand extends KeyCommand {
    @Option(names = "--ttl", paramLabel = "DURATION", description = "Let the entry expire, such as after 30s or 7d.")
    @Nullable
    Duration ttl;

    @Mixin
    TypeOptions typeOptions;

    @Override
    public Integer call() {
        if (words.stream().anyMatch(word -> word.indexOf(Text.REPLACEMENT) >= 0)) {
            throw new CommandException(
                    "an argument is not valid UTF-8, and would be stored with U+FFFD in it; switch the terminal to UTF-8, or use 'mirrormap load --encoding'");
        }
        try (Target target = target("KEY", "VALUE")) {
            Types types = typeOptions.types().toWriteInto(target.types(Access.CREATE));
            Object key = key(types);
            Object value = value(types);
            try (MirrorMap<Object, Object> map = target.open(types, Access.CREATE)) {
                if (ttl == null) {
                    map.set(key, value);
                } else {
                    map.set(key, value, ttl);
                }
            }
        }
        return OK;
    }
}

package io.mirrormap.cli.map;

import io.mirrormap.MirrorMap;
import io.mirrormap.cli.map.Target.Access;
import picocli.CommandLine.Command;

/** {@code mirrormap remove}. */
@Command(
        name = "remove",
        customSynopsis = {
            "mirrormap remove [OPTIONS] MAP KEY",
            "   or: mirrormap remove [OPTIONS] --config FILE --map NAME KEY"
        },
        description = {"Remove a key.", "MAP is a map file. Exits 1 if the key was absent."},
        footer = {"%nExample:", "  mirrormap remove fx.mirror EUR/USD"})
public final class RemoveCommand extends KeyCommand {
    @Override
    public Integer call() {
        try (Target target = target("KEY")) {
            Types types = target.types(Access.CHANGE);
            if (!types.isKnown()) {
                return absent();
            }
            try (MirrorMap<Object, Object> map = target.open(types, Access.CHANGE)) {
                return map.delete(key(types)) ? OK : absent();
            }
        }
    }
}

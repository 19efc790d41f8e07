package io.mirrormap.cli.map;

import io.mirrormap.cli.terminal.CommandException;
import picocli.CommandLine.Option;

/** The options that give a new map other types than strings. */
public final class TypeOptions {
    @Option(names = "--key-type", paramLabel = "TYPE", description = "The keys' type in a new map (default: string).")
    String key = "";

    @Option(
            names = "--value-type",
            paramLabel = "TYPE",
            description = "The values' type in a new map (default: string), such as Long, Double, UUID or"
                    + " 'record(venue:string,price:float64)'.")
    String value = "";

    /** The types that were given; those that were not are unknown. */
    public Types types() {
        Types types = new Types(shape("--key-type", key), shape("--value-type", value));
        if (!key.isEmpty() && !types.key().codec().isCanonical()) {
            throw new CommandException("--key-type cannot hold a set or a map, as equal keys need equal bytes");
        }
        return types;
    }

    private static String shape(String option, String name) {
        return name.isEmpty() ? name : TypeNames.shapeOf(option, name);
    }
}

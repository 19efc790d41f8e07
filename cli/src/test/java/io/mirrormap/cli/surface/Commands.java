package io.mirrormap.cli.surface;

import io.mirrormap.cli.Cli;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Every command with its parameters, its options and their choices. A hidden option is not promised. */
final class Commands {
    private Commands() {}

    static List<String> facts() {
        List<String> facts = new ArrayList<>();
        Cli.commands().forEach(command -> describe(command).forEach(fact -> facts.add(command.qualifiedName() + fact)));
        return facts;
    }

    private static List<String> describe(CommandSpec command) {
        List<String> facts = new ArrayList<>();
        // One line for all, so that a new required option counts as a change.
        facts.add(": needs "
                + command.options().stream()
                        .filter(option -> option.required() && option.group() == null)
                        .map(OptionSpec::longestName)
                        .sorted()
                        .toList());
        command.positionalParameters()
                .forEach(parameter -> facts.add(
                        ": parameter " + parameter.index() + " is " + parameter.paramLabel() + takes(parameter)));
        for (OptionSpec option : command.options()) {
            if (!option.hidden() && !option.inherited()) {
                for (String name : option.names()) {
                    facts.add(": " + name + takes(option));
                    choices(option).forEach(choice -> facts.add(": " + name + " " + choice));
                }
            }
        }
        return facts;
    }

    private static String takes(ArgSpec argument) {
        return ", takes " + argument.arity()
                + (argument.defaultValue() == null ? "" : ", default " + argument.defaultValue());
    }

    private static Stream<?> choices(OptionSpec option) {
        return option.type().isEnum() ? Stream.of(option.type().getEnumConstants()) : Stream.empty();
    }
}

package io.mirrormap.cli.node;

import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.stream.Collectors;
import picocli.CommandLine.Option;

/** The two options that name a host of a cluster. */
final class HostOptions {
    @Option(names = "--config", required = true, paramLabel = "FILE", description = "The cluster file.")
    Path file;

    @Option(names = "--host", required = true, paramLabel = "ID", description = "The host's id or name in that file.")
    String host;

    int hostId(ClusterConfig config) {
        String name = Normalizer.normalize(host, Normalizer.Form.NFC);
        boolean isId = config.hosts().stream().anyMatch(known -> host.equals(String.valueOf(known.hostId())));
        boolean isName = config.hosts().stream().anyMatch(known -> known.name().equals(name));
        // A name such as 007 is not the id 7.
        if (isId || (!isName && host.matches("[0-9]{1,9}"))) {
            return config.host(Integer.parseInt(host)).hostId();
        }
        return config.hosts().stream()
                .filter(candidate -> candidate.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new CommandException(file + " has no host " + Text.quoted(host) + "; its hosts are "
                        + config.hosts().stream().map(HostOptions::describe).collect(Collectors.joining(", "))))
                .hostId();
    }

    static String describe(HostConfig host) {
        return Text.printable(host.name()) + " (host " + host.hostId() + ")";
    }
}

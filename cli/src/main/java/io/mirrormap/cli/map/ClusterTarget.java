package io.mirrormap.cli.map;

import io.mirrormap.MirrorMap;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.partition.PartitionClient;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A partitioned map, reached through a client that stores nothing. */
record ClusterTarget(PartitionClient client, String name) implements Target {
    /** The options that stand in for {@code MAP}. */
    static final class Options {
        @Option(names = "--config", required = true, paramLabel = "FILE", description = "The cluster file.")
        Path file;

        @Option(names = "--map", required = true, paramLabel = "NAME", description = "The map's name in that file.")
        String name;

        @Option(
                names = "--as-host",
                paramLabel = "ID",
                description = "With TLS, the host whose certificate to show (default: the first).")
        @Nullable
        Integer certificateHostId;

        ClusterTarget connect() {
            ClusterConfig config = ClusterConfig.load(file);
            MapConfig map = config.map(name);
            int hostId = certificateHostId == null ? config.hosts().get(0).hostId() : certificateHostId;
            if (!map.isPartitioned()) {
                throw new CommandException("map " + Text.quoted(name) + " is mirrored, so each host has all of it;"
                        + " name a host's file instead of --config and --map, such as " + map.file(hostId));
            }
            return new ClusterTarget(PartitionClient.connect(config, hostId), name);
        }
    }

    @Override
    public Types types(Access access) {
        return new Types(client.keyShape(name), client.valueShape(name));
    }

    @Override
    public MirrorMap<Object, Object> open(Types types, Access access) {
        return client.map(name, types.key().codec(), types.value().codec());
    }

    @Override
    public void close() {
        client.close();
    }
}

package io.mirrormap.cli.demo;

import static java.util.Objects.requireNonNull;

import io.mirrormap.MirrorMap;
import io.mirrormap.replication.config.HostConfig;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** One host of the demo: its node, which is a process of its own, and the map file that the demo shares with it. */
final class DemoHost implements AutoCloseable {
    record Quote(String venue, double price) {
        @Override
        public String toString() {
            return venue + " " + price;
        }
    }

    private final Stage stage;
    private final Path clusterFile;
    private final HostConfig config;
    private final Path mapFile;
    private ChildProcess node;
    private @Nullable MirrorMap<String, Quote> map;

    /** Starts the node, and returns at once. */
    DemoHost(Stage stage, Path clusterFile, HostConfig config, Path mapFile) {
        this.stage = stage;
        this.clusterFile = clusterFile;
        this.config = config;
        this.mapFile = mapFile;
        this.node = stage.startNode(clusterFile, config.hostId());
    }

    /** Waits for the node, and opens its file as any application on that host would. */
    void attach() {
        node.awaitOutput(Stage.NODE_READY);
        map = MirrorMap.builder(String.class, Quote.class).open(mapFile);
    }

    void restart() {
        node = stage.startNode(clusterFile, config.hostId());
        node.awaitOutput(Stage.NODE_READY);
    }

    String name() {
        return config.name();
    }

    String address() {
        return config.connectUri();
    }

    /** The map's file, as seen from the stage's folder. */
    Path file() {
        return stage.folder().relativize(mapFile);
    }

    ChildProcess node() {
        return node;
    }

    MirrorMap<String, Quote> map() {
        return requireNonNull(map);
    }

    @Override
    public void close() {
        if (map != null) {
            map.close();
        }
    }
}

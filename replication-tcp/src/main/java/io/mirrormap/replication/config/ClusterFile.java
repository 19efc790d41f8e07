package io.mirrormap.replication.config;

import io.mirrormap.replication.config.YamlTree.Entry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.nodes.Node;

/** Reads one cluster file into a {@link ClusterConfig}, going on past a mistake to find the rest. */
final class ClusterFile {
    private static final List<String> SECTIONS = List.of("name", "cluster", "maps", "replication", "tls");
    private static final int TYPO_DISTANCE = 2;

    private final Path file;
    private final Environment environment;
    private final Problems problems;
    private final YamlTree tree;

    private final Settings root = new Settings(List.of(ClusterConfig.NAME));
    private final List<HostConfig> hosts = new ArrayList<>();
    private final List<MapConfig> maps = new ArrayList<>();
    private ReplicationConfig replication = ReplicationConfig.builder().build();
    private @Nullable TlsConfig tls;

    ClusterFile(Path file, Map<String, String> environment) {
        this.file = file;
        this.environment = new Environment(environment);
        this.problems = new Problems(file.toString());
        this.tree = new YamlTree(problems);
    }

    ClusterConfig read() {
        Node document = tree.parse(FileText.read(file, problems));
        List<Entry> entries = tree.keys(document, "the file", 1);
        for (Entry entry : entries) {
            String nearest = Text.nearest(entry.key(), SECTIONS);
            int distance = Text.distance(entry.key(), nearest);
            if (distance > 0 && holdsAnchors(entry, nearest, entries)) {
                continue;
            }
            if (distance > 0) {
                reportUnknown(entry, "the file", nearest);
            }
            if (distance <= TYPO_DISTANCE) {
                readSection(nearest, entry);
            }
        }
        return new ClusterConfig(root.get(ClusterConfig.NAME), hosts, maps, replication, tls, problems);
    }

    /**
     * Values that are there only to be used elsewhere need a place at the top of the file. An anchor does not excuse
     * what looks like a misspelling of a missing section, which would turn TLS off without a word.
     */
    private static boolean holdsAnchors(Entry entry, String nearest, List<Entry> entries) {
        boolean misspelt = Text.distance(entry.key(), nearest) <= TYPO_DISTANCE
                && (YamlTree.text(entry.value()) != null) == nearest.equals("name")
                && entries.stream().noneMatch(other -> Text.fold(other.key()).equals(nearest));
        return entry.key().regionMatches(true, 0, "x-", 0, 2) || (entry.value().getAnchor() != null && !misspelt);
    }

    private void readSection(String section, Entry entry) {
        switch (section) {
            case "name" -> readValue(root, ClusterConfig.NAME, entry, "the cluster");
            case "cluster" -> readNamed(entry, Names::ofHost, this::readHost);
            case "maps" -> readNamed(entry, Names::ofMap, this::readMap);
            case "replication" -> replication = new ReplicationConfig(settings(entry, section, ReplicationConfig.ALL));
            default -> tls = new TlsConfig(settings(entry, section, TlsConfig.ALL));
        }
    }

    private void readNamed(Entry section, UnaryOperator<String> rule, BiConsumer<String, Entry> reader) {
        for (Entry entry : tree.names(section.value(), section.key(), section.line())) {
            String name = "?" + entry.line();
            try {
                name = rule.apply(environment.expand(entry.key()));
            } catch (IllegalArgumentException e) {
                problems.add(entry.line(), String.valueOf(e.getMessage()));
            }
            reader.accept(name, entry);
        }
    }

    private void readHost(String name, Entry entry) {
        Settings settings = settings(entry, "host " + Text.quote(entry.key()), HostConfig.ALL);
        if (hosts.stream().anyMatch(host -> host.name().equals(name))) {
            problems.add(entry.line(), "two hosts are named " + Text.quote(name) + "; rename one");
        }
        hosts.add(new HostConfig(name, settings));
    }

    private void readMap(String name, Entry entry) {
        Settings settings = settings(entry, "map " + Text.quote(entry.key()), MapKeys.ALL);
        environment.override(settings, problems);
        maps.add(new MapConfig(name, settings));
    }

    private Settings settings(Entry section, String owner, List<Key<?>> keys) {
        Settings settings = new Settings(keys, section.line());
        List<String> names = keys.stream().map(Key::name).toList();
        for (Entry entry : tree.keys(section.value(), owner, section.line())) {
            String folded = Text.fold(entry.key());
            Optional<Key<?>> key = keys.stream()
                    .filter(k -> Text.fold(k.name()).equals(folded))
                    .findFirst();
            if (key.isPresent()) {
                readValue(settings, key.get(), entry, owner);
            } else {
                String nearest = Text.nearest(entry.key(), names);
                reportUnknown(entry, owner, nearest);
                if (Text.distance(entry.key(), nearest) <= TYPO_DISTANCE) {
                    settings.mention(keys.get(names.indexOf(nearest)));
                }
            }
        }
        return settings;
    }

    private void readValue(Settings settings, Key<?> key, Entry entry, String owner) {
        settings.mention(key);
        String text = YamlTree.text(entry.value());
        if (text == null) {
            problems.add(entry.line(), owner + ": " + key.name() + " takes one value, not a list or a mapping");
        } else if (YamlTree.hasForeignTag(entry.value())) {
            // The tag is not shown, since it may be a password that starts with its mark.
            problems.add(
                    entry.line(),
                    owner + ": " + key.name()
                            + " starts with a !tag, which would do nothing; quote a value that starts with !, and write ${NAME} for an environment variable");
        } else if (YamlTree.isEmpty(entry.value())) {
            problems.add(entry.line(), owner + ": " + key.name() + " has no value; give it one, or remove the line");
        } else {
            try {
                String value = environment.expand(text);
                settings.read(key, key.syntax().equals(Syntax.SECRET) ? value : Text.trim(value), entry.line());
            } catch (IllegalArgumentException e) {
                problems.add(entry.line(), owner + ": " + e.getMessage());
            }
        }
    }

    private void reportUnknown(Entry entry, String owner, String nearest) {
        String cure = "the nearest valid key is " + nearest;
        int colon = entry.key().indexOf(':');
        if (colon >= 0) {
            cure = "put a space after the colon";
        } else if (entry.key().matches("\\d+")) {
            cure = "a comma ends a value, so write numbers like 50000 or 50_000";
        }
        // What follows a colon is the value, and may be a password.
        String shown = colon < 0 ? entry.key() : entry.key().substring(0, colon + 1);
        problems.add(entry.line(), owner + " has the unknown key " + Text.quote(shown) + "; " + cure);
    }
}

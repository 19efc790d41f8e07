package io.mirrormap.replication.config;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Writes a config as plain YAML that loads again to the same config, passwords aside. */
final class CanonicalText {
    private static final String INDENT = "  ";
    private static final Pattern BARE_NAME = Pattern.compile("\\p{L}[\\p{L}\\p{N}_.-]*");
    private static final Pattern BARE_VALUE = Pattern.compile("[\\p{L}\\p{N}/$][\\p{L}\\p{N}_.:/$-]*(?<!:)");
    private static final Set<String> YAML_WORDS = Set.of("true", "false", "yes", "no", "on", "off", "y", "n", "null");

    private CanonicalText() {}

    static String of(ClusterConfig cluster, List<HostConfig> hosts) {
        StringBuilder out = new StringBuilder("name: " + name(cluster.name()) + "\ncluster:\n");
        hosts.forEach(host -> out.append(of(host, INDENT)));
        out.append("maps:\n");
        cluster.maps().forEach(map -> out.append(of(map, INDENT)));
        out.append(of(cluster.replication(), ""));
        cluster.tls().ifPresent(tls -> out.append(of(tls, "")));
        return out.toString();
    }

    static String of(Section section, String indent) {
        StringBuilder out = new StringBuilder(indent + name(section.title) + ":\n");
        section.settings.effective().forEach((key, text) -> {
            if (!text.isEmpty()) {
                out.append(indent + INDENT + key.name() + ": " + value(key, text) + "\n");
            }
        });
        return out.toString();
    }

    private static String value(Key<?> key, String text) {
        if (key.syntax().equals(Syntax.SECRET)) {
            return quoted("********");
        }
        if (key.syntax().equals(Syntax.NAME)) {
            return name(text);
        }
        return BARE_VALUE.matcher(text).matches() && !text.equalsIgnoreCase("null") ? text : quoted(text);
    }

    private static String name(String text) {
        boolean bare = BARE_NAME.matcher(text).matches() && !YAML_WORDS.contains(text.toLowerCase(Locale.ROOT));
        return bare ? text : quoted(text);
    }

    private static String quoted(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("${", "$${") + '"';
    }
}

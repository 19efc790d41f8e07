package io.mirrormap.replication.config;

import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What environment variables do to a cluster file: fill in {@code ${NAME}}, and override a few keys of every map. */
final class Environment {
    private static final String PREFIX = "MIRRORMAP_";
    private static final Map<String, Key<?>> OVERRIDES = Map.of(
            PREFIX + "ACKNOWLEDGEMENT", MapKeys.ACKNOWLEDGEMENT,
            PREFIX + "QUORUM_SIZE", MapKeys.QUORUM_SIZE,
            PREFIX + "ACKNOWLEDGEMENT_TIMEOUT", MapKeys.ACKNOWLEDGEMENT_TIMEOUT,
            PREFIX + "REPLICATION_FACTOR", MapKeys.REPLICATION_FACTOR);
    private static final Pattern REFERENCE = Pattern.compile("\\$\\$\\{|\\$\\{(?:(\\w+)(?::-([^{}]*))?})?");
    private static final int TYPO_DISTANCE = 2;

    private final Map<String, String> variables;

    Environment(Map<String, String> variables) {
        this.variables = new TreeMap<>(variables);
    }

    /**
     * Fills in the variables of one value. What they hold is never read as YAML or expanded again.
     *
     * @throws IllegalArgumentException if one is unset and has no default
     */
    String expand(String text) {
        return REFERENCE.matcher(text).replaceAll(match -> Matcher.quoteReplacement(valueOf(match)));
    }

    private String valueOf(MatchResult match) {
        String name = match.group(1);
        if (match.group().startsWith("$$")) {
            return "${";
        } else if (name == null) {
            throw new IllegalArgumentException("a variable is malformed; write ${NAME} or ${NAME:-default}");
        } else if (name.equalsIgnoreCase("hostId")) {
            return match.group();
        }
        String value = variables.getOrDefault(name, "");
        if (value.isEmpty() && match.group(2) == null) {
            throw new IllegalArgumentException("the environment variable " + name + " is not set; set it, or give a "
                    + "default as ${" + name + ":-default}");
        }
        return value.isEmpty() ? match.group(2) : value;
    }

    void override(Settings map, Problems problems) {
        variables.forEach((name, value) -> {
            if (name.startsWith(PREFIX) && !value.isBlank()) {
                override(map, name, value, problems);
            }
        });
    }

    private static void override(Settings map, String name, String value, Problems problems) {
        Key<?> key = OVERRIDES.get(name);
        String nearest = Text.nearest(name, OVERRIDES.keySet());
        if (key != null) {
            try {
                map.read(key, Text.trim(value), Problems.NO_LINE);
            } catch (IllegalArgumentException e) {
                problems.add(Problems.NO_LINE, "the environment variable " + name + ": " + e.getMessage());
            }
        } else if (Text.distance(name, nearest) <= TYPO_DISTANCE) {
            problems.add(
                    Problems.NO_LINE,
                    "the environment variable " + name + " has no effect; did you mean " + nearest + "?");
        }
    }
}
